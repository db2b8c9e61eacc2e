//! Goes from chunk to chunk, and holds on to those that matter.

use super::Dialect;
use crate::files::riff::Chunk;
use anyhow::{Context, Result};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use symphonia::core::io::MediaSource;

/// All chunks that are held in memory, together.
const MOST_CHUNK_BYTES: u64 = 8 << 20;
/// What holding a chunk costs besides its body.
const CHUNK_OVERHEAD: u64 = 64;

pub struct Walker {
    stream: BufReader<Box<dyn MediaSource>>,
    dialect: &'static Dialect,
    /// `None` for a pipe.
    pub file_bytes: Option<u64>,
    pub position: u64,
    describing: Vec<Chunk>,
    pub kept: Vec<Chunk>,
    room: u64,
    pub dropped_a_chunk: bool,
}

impl Walker {
    pub fn new(source: Box<dyn MediaSource>, dialect: &'static Dialect) -> Self {
        Self {
            file_bytes: source.byte_len().filter(|_| source.is_seekable()),
            stream: BufReader::new(source),
            dialect,
            position: 0,
            describing: Vec::new(),
            kept: Vec::new(),
            room: MOST_CHUNK_BYTES,
            dropped_a_chunk: false,
        }
    }

    /// Stops inside the sound chunk and returns its size, or at what is not a chunk.
    pub fn walk_to_sound(&mut self) -> io::Result<Option<u64>> {
        let Dialect { order, size_bytes, sound_id, describing_ids, kept_ids, .. } = *self.dialect;
        loop {
            let header = self.take(4 + size_bytes as u64)?;
            let (id, size) = match header.split_first_chunk() {
                Some((id, size)) if size.len() == size_bytes && is_printable(id) => {
                    (id, order.number(size))
                }
                _ => return Ok(None),
            };
            let is_wanted = describing_ids.contains(&id) || kept_ids.contains(&id);
            if id == sound_id {
                return Ok(Some(size));
            } else if is_wanted && size.saturating_add(CHUNK_OVERHEAD) <= self.room {
                self.room -= size + CHUNK_OVERHEAD;
                let chunk = Chunk::new(*id, self.take(size)?);
                let list =
                    if kept_ids.contains(&id) { &mut self.kept } else { &mut self.describing };
                list.extend(Some(chunk).filter(|chunk| chunk.body.len() as u64 == size));
            } else {
                self.dropped_a_chunk |= is_wanted;
                self.skip(size)?;
            }
            self.skip_padding(size)?;
        }
    }

    pub fn walk_past_sound(&mut self, size: u64) -> io::Result<()> {
        self.skip_padding(size)?;
        self.walk_to_sound().map(drop)
    }

    /// Bytes of a chunk that describes the sound.
    pub fn field(&self, id: &str, at: usize, count: usize) -> Result<&[u8]> {
        let chunk = self.describing.iter().find(|chunk| chunk.id == id.as_bytes());
        let body = &chunk.with_context(|| format!("it has no {} chunk", id.trim()))?.body;
        body.get(at..at + count).with_context(|| format!("its {} chunk is too short", id.trim()))
    }

    pub fn body(&self, id: &str) -> Option<&[u8]> {
        self.describing.iter().find(|chunk| chunk.id == id.as_bytes()).map(|chunk| &chunk.body[..])
    }

    pub fn number(&self, id: &str, at: usize, count: usize) -> Result<u64> {
        self.field(id, at, count).map(|bytes| self.dialect.order.number(bytes))
    }

    /// The next `count` bytes, or as many as there are.
    pub fn take(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count as usize);
        self.position += (&mut self.stream).take(count).read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }

    pub fn skip(&mut self, count: u64) -> io::Result<()> {
        self.position += io::copy(&mut (&mut self.stream).take(count), &mut io::sink())?;
        Ok(())
    }

    pub fn seek(&mut self, position: u64) -> io::Result<()> {
        self.position = self.stream.seek(SeekFrom::Start(position))?;
        Ok(())
    }

    /// Whether `size` is one of the large numbers that writers to a pipe put for "unknown".
    pub fn is_placeholder(&self, size: u64) -> bool {
        let is_past_end = self.file_bytes.is_none_or(|bytes| self.position + size > bytes);
        matches!(size, 0x7eff_0000..=0x7f01_0000 | 0x7fff_0000..=0x8000_0000 | 0xffff_0000..)
            && is_past_end
    }

    /// Some writers forget the pad, and go straight on to the next chunk's name.
    fn skip_padding(&mut self, size: u64) -> io::Result<()> {
        let is_due = self.dialect.pads_odd_chunks && size % 2 == 1;
        if is_due && !self.stream.fill_buf()?.first().is_some_and(u8::is_ascii_alphabetic) {
            self.skip(1)?;
        }
        Ok(())
    }
}

fn is_printable(id: &[u8; 4]) -> bool {
    // AIFF's copyright chunk starts with a sign from beyond ASCII.
    id.iter().all(|byte| !byte.is_ascii_control())
}
