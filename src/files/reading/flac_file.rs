//! FLAC's own container. A frame does not state its size, so finding it is decoding it.

use super::codecs::Codec;
use super::codecs::flac::{Flac, Frame, STREAM_INFO_BYTES};
use super::format::{
    Format, GAP_BLOCK_FRAMES, LONGEST_GAP_FRAMES, Notes, Opened, SILENCED, TRUNCATED,
};
use super::loose_tags;
use super::refusal::Refusal;
use super::source::Source;
use crate::files::bytes::ByteOrder::Big;
use crate::files::metadata::vorbis_comment::{self, COMMENT_BLOCK, PICTURE_BLOCK};
use crate::files::metadata::{Chunk, Metadata};
use anyhow::{Context, Result};

const STREAM_INFO_BLOCK: u8 = 0;
const APPLICATION_BLOCK: u8 = 2;
const CUE_SHEET_BLOCK: u8 = 5;
const LAST_BLOCK: u8 = 0x80;
/// More than 65535 frames of eight channels take when they cannot be compressed.
const MOST_FRAME_BYTES: usize = 1 << 22;
/// A seek decodes its way through the last so many bytes.
const NEAR_BYTES: u64 = 1 << 16;

struct FlacFile {
    source: Source,
    codec: Flac,
    /// How many bytes a frame is expected to fit in.
    window: usize,
    first_byte: u64,
    /// The first frame's number, and how many frames of sound one step of the numbers is.
    first_number: u64,
    frames_per_number: u64,
    /// The frame of sound that is decoded next.
    position: u64,
    surplus: u64,
    gap: u64,
}

pub fn open(mut source: Source, metadata: &mut Metadata) -> Result<Opened> {
    let stream_info = read_blocks(&mut source, metadata)?.ok_or(Refusal::Broken("FLAC"))?;
    loose_tags::read_trailing(&source, metadata)?;
    let codec = Flac::new(&stream_info, vorbis_comment::layout_among(&metadata.fields))?;
    let spec = codec.spec;
    spec.check_limits()?;
    let mut file = FlacFile {
        first_byte: source.position(),
        frames_per_number: Big.number(&stream_info[2..4]),
        source,
        codec,
        window: 1 << 15,
        first_number: 0,
        position: 0,
        surplus: 0,
        gap: 0,
    };
    // Numbers count frames or samples, and old encoders do not say which. The second one tells.
    if let Some(first) = file.decode(&mut Vec::new())? {
        let rest = &file.source.peek(first.bytes + 16)?[first.bytes..];
        let counts_samples = file.codec.number_of(rest) == Some(first.number + first.frames);
        file.first_number = first.number;
        file.frames_per_number = if counts_samples { 1 } else { first.frames };
    }
    Ok(Opened { format: Box::new(file), spec, slack: 0 })
}

/// Returns the block that describes the stream. No other block can stop the sound.
fn read_blocks(source: &mut Source, metadata: &mut Metadata) -> Result<Option<Vec<u8>>> {
    source.skip(4)?;
    let mut stream_info = None;
    // Where a size is wrong, what follows is no block, and the frames are searched for.
    while let &[flags, a, b, c] = source.peek(4)?
        && flags & !LAST_BLOCK != 0x7f
    {
        let (kind, size) = (flags & !LAST_BLOCK, Big.number(&[a, b, c]));
        if source.remaining().is_some_and(|remaining| remaining < 4 + size) {
            metadata.lose("a damaged block");
            break;
        }
        source.skip(4)?;
        let name = if kind == PICTURE_BLOCK { "a picture" } else { "tags" };
        match kind {
            STREAM_INFO_BLOCK if stream_info.is_none() && size == STREAM_INFO_BYTES as u64 => {
                stream_info = Some(source.take_bytes(size)?);
            }
            APPLICATION_BLOCK | COMMENT_BLOCK | CUE_SHEET_BLOCK | PICTURE_BLOCK
                if metadata.has_room(size, name) =>
            {
                add_block(kind, source.take_bytes(size)?, metadata);
            }
            _ => source.skip(size)?,
        }
        if flags & LAST_BLOCK != 0 {
            break;
        }
    }
    Ok(stream_info.filter(|block| block.len() == STREAM_INFO_BYTES))
}

/// Keeps a block of metadata, if it is of a kind that a render leaves true.
pub fn add_block(kind: u8, body: Vec<u8>, metadata: &mut Metadata) {
    match (kind, body.get(..4)) {
        (COMMENT_BLOCK, _) => vorbis_comment::add_comments(&body, metadata),
        (PICTURE_BLOCK, _) => vorbis_comment::add_picture(&body, metadata),
        // These would restore the old file's header around the new sound.
        (APPLICATION_BLOCK, Some(b"riff" | b"aiff" | b"w64 ")) => {
            metadata.lose("the chunks of the file that it was encoded from");
        }
        (APPLICATION_BLOCK | CUE_SHEET_BLOCK, _) if metadata.admits(body.len() as u64, "tags") => {
            metadata.chunks.push(Chunk::flac_block(kind, body));
        }
        _ => {}
    }
}

impl FlacFile {
    /// The frame that starts here, if there is a whole one. The source does not move.
    fn decode(&mut self, samples: &mut Vec<f64>) -> Result<Option<Frame>> {
        loop {
            let bytes = self.source.peek(self.window)?;
            match self.codec.decode_frame(bytes, samples) {
                Ok(frame) => return Ok(Some(frame)),
                Err(miss)
                    if miss.wants_more
                        && bytes.len() == self.window
                        && self.window < MOST_FRAME_BYTES =>
                {
                    self.window *= 2;
                }
                Err(_) => return Ok(None),
            }
        }
    }

    /// Moves to the next whole frame. Also returns how many bytes were neither that nor a tag.
    fn search(
        &mut self,
        samples: &mut Vec<f64>,
        metadata: &mut Metadata,
    ) -> Result<(Option<Frame>, u64)> {
        let mut stray_bytes = 0;
        loop {
            if let Some(frame) = self.decode(samples)? {
                return Ok((Some(frame), stray_bytes));
            }
            if stray_bytes == 0 && self.source.peek(4)? == b"fLaC" {
                return Err(Refusal::of("several FLAC files in a row"));
            }
            if stray_bytes == 0 && loose_tags::read(&mut self.source, metadata)? {
                continue;
            }
            let bytes = self.source.peek(1 << 12)?;
            let to_sync = bytes.iter().skip(1).position(|&byte| byte == 0xff);
            let step = to_sync.map_or(bytes.len(), |index| index + 1) as u64;
            if step == 0 {
                return Ok((None, stray_bytes));
            }
            self.source.skip(step)?;
            stray_bytes += step;
        }
    }

    fn start_of(&self, frame: &Frame) -> u64 {
        frame.number.saturating_sub(self.first_number) * self.frames_per_number
    }

    /// Says whether there was more.
    fn advance(&mut self, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<bool> {
        if self.gap > 0 {
            let frames = self.gap.min(GAP_BLOCK_FRAMES);
            samples.resize(frames as usize * self.codec.spec.channels, 0.0);
            (self.gap, self.position) = (self.gap - frames, self.position + frames);
            return Ok(true);
        }
        let (frame, stray_bytes) = self.search(samples, &mut notes.metadata)?;
        let Some(frame) = frame else {
            match self.codec.spec.frames {
                None if stray_bytes > 0 => notes.fault(TRUNCATED),
                Some(frames) if self.position >= frames => notes.stray_end(stray_bytes),
                _ => {}
            }
            self.codec.verdict().into_iter().for_each(|fault| notes.fault(fault));
            return Ok(false);
        };
        let missing = self.start_of(&frame).saturating_sub(self.position);
        if stray_bytes > 0 && missing > 0 {
            // Silence keeps the rest in time.
            notes.fault(SILENCED);
            samples.clear();
            self.codec.stop_checking();
            self.gap = missing.min(LONGEST_GAP_FRAMES);
        } else {
            self.codec.check_last_frame();
            self.source.skip(frame.bytes as u64)?;
            self.position += frame.frames;
        }
        Ok(true)
    }
}

impl Format for FlacFile {
    fn read(&mut self, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<()> {
        while samples.is_empty() && self.advance(samples, notes)? {
            let dropped = self.surplus.min((samples.len() / self.codec.spec.channels) as u64);
            samples.drain(..dropped as usize * self.codec.spec.channels);
            self.surplus -= dropped;
        }
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        let mut high = self.source.length().context("it is a pipe")?;
        let (mut low, mut start) = (self.first_byte, 0);
        while high.saturating_sub(low) > NEAR_BYTES {
            let middle = low.midpoint(high);
            self.source.go_to(middle)?;
            let (found, _) = self.search(&mut Vec::new(), &mut Metadata::default())?;
            match found.map(|found| self.start_of(&found)) {
                Some(found) if found <= frame => (low, start) = (self.source.position(), found),
                _ => high = middle,
            }
        }
        self.codec.stop_checking();
        (self.position, self.surplus, self.gap) = (start, frame - start, 0);
        Ok(self.source.go_to(low)?)
    }
}
