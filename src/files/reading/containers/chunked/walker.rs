//! Goes from chunk to chunk, and holds on to those that matter.

use super::dialect::{Dialect, WAVE64_OWN};
use crate::files::metadata::{Chunk, Metadata, is_stale_chunk};
use crate::files::reading::format::Notes;
use crate::files::reading::loose_tags;
use crate::files::reading::source::Source;
use anyhow::{Context, Result, ensure};

/// The largest describing chunk is CAF's table of packets, and this is some 70 hours of it.
const MOST_DESCRIBING_BYTES: u64 = 8 << 20;

pub struct Walker {
    pub source: Source,
    pub dialect: Dialect,
    describing: Vec<([u8; 4], Vec<u8>)>,
}

impl Walker {
    pub fn new(mut source: Source, dialect: Dialect) -> Result<Self> {
        source.skip(dialect.file_header_bytes())?;
        Ok(Self { source, dialect, describing: Vec::new() })
    }

    /// The chunk that starts here, if one does.
    pub fn peek_header(&mut self) -> Result<Option<([u8; 4], u64)>> {
        Ok(self.dialect.parse_header(self.source.peek(self.dialect.chunk_header_bytes())?))
    }

    /// Stops inside the sound chunk and returns its size, or at what is not a whole chunk.
    pub fn walk_to_sound(&mut self, metadata: &mut Metadata) -> Result<Option<u64>> {
        let header_bytes = self.dialect.chunk_header_bytes() as u64;
        while let Some((id, size)) = self.peek_header()? {
            let is_whole = self.source.remaining().is_none_or(|left| left - header_bytes >= size);
            let is_tag = loose_tags::is_trailing_tag(&mut self.source)?;
            if id != *self.dialect.sound_id() && (!is_whole || is_tag) {
                break;
            }
            self.source.skip(header_bytes)?;
            if id == *self.dialect.sound_id() {
                return Ok(Some(size));
            }
            let end = self.source.position().saturating_add(size);
            self.take_in(id, size, metadata)?;
            self.source.skip(end - self.source.position())?;
            self.skip_padding(size)?;
        }
        Ok(None)
    }

    /// From the end of a sound chunk whose body was `size` bytes, to the end of the file.
    pub fn walk_past_sound(&mut self, size: u64, notes: &mut Notes) -> Result<()> {
        self.skip_padding(size)?;
        let has_more_sound = self.walk_to_sound(&mut notes.metadata)?.is_some();
        // Taggers put ID3 after the chunks too.
        while !has_more_sound
            && (loose_tags::read(&mut self.source, &mut notes.metadata)?
                || loose_tags::skip_zeros(&mut self.source)?)
        {}
        if let Some((id, _)) =
            self.peek_header()?.filter(|(id, _)| id.iter().all(u8::is_ascii_graphic))
        {
            notes.metadata.lose(format!("the damaged chunk \"{}\"", id.escape_ascii()));
        }
        let start = self.source.position();
        self.source.skip(u64::MAX)?;
        notes.stray_end(self.source.position() - start);
        Ok(())
    }

    fn take_in(&mut self, id: [u8; 4], size: u64, metadata: &mut Metadata) -> Result<()> {
        let name = format!("the chunk \"{}\"", id.escape_ascii());
        if self.dialect.describing_ids().contains(&&id) {
            ensure!(size <= MOST_DESCRIBING_BYTES, "{name} is too large");
            if self.describing.iter().all(|(known, _)| *known != id) {
                self.describing.push((id, self.source.take_bytes(size)?));
            }
        } else if id == WAVE64_OWN {
            metadata.lose("Wave64's own markers and summary");
        } else if !is_stale_chunk(&id) && metadata.admits(size, &name) {
            let body = self.source.take_bytes(size)?;
            match &id {
                _ if (body.len() as u64) < size => metadata.lose(name),
                b"id3 " | b"ID3 " if body.starts_with(b"ID3") => metadata.add_id3(body),
                _ => metadata.chunks.push(Chunk { family: self.dialect.family(), id, body }),
            }
        }
        Ok(())
    }

    pub fn body(&self, id: &str) -> Result<&[u8]> {
        let chunk = self.describing.iter().find(|(known, _)| known == id.as_bytes());
        Ok(&chunk.with_context(|| format!("it has no {} chunk", id.trim()))?.1)
    }

    /// Bytes of a chunk that describes the sound.
    pub fn field(&self, id: &str, at: usize, count: usize) -> Result<&[u8]> {
        let field = self.body(id)?.get(at..at + count);
        field.with_context(|| format!("its {} chunk is too short", id.trim()))
    }

    pub fn number(&self, id: &str, at: usize, count: usize) -> Result<u64> {
        self.field(id, at, count).map(|bytes| self.dialect.order().number(bytes))
    }

    /// Whether `size` is one of the large numbers that writers to a pipe put for "unknown".
    pub fn is_placeholder(&self, size: u64) -> bool {
        matches!(size, 0x7eff_0000..=0x7f01_0000 | 0x7fff_0000..=0x8000_0000 | 0xffff_0000..=0xffff_ffff)
            && self.source.remaining().is_none_or(|remaining| size > remaining)
    }

    /// Some writers forget the pad, and go straight on to the next chunk's name.
    fn skip_padding(&mut self, size: u64) -> Result<()> {
        let due = size.wrapping_neg() % self.dialect.alignment();
        if due > 0 && !self.source.peek(1)?.first().is_some_and(u8::is_ascii_alphabetic) {
            self.source.skip(due)?;
        }
        Ok(())
    }
}
