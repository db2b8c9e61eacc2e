//! Uncompressed sound in WAV, RF64, AIFF and CAF, as these are found in the wild.
//!
//! Symphonia refuses RF64, long `fmt` chunks, 32 channels, and files that are cut short or came
//! through a pipe, and it drops the chunks that a render keeps. Hence this reader.

mod apple;
mod encoding;
mod walker;
mod wav;

pub use apple::{AIFF, CAF};
pub use wav::WAV;

use super::format::{Format, NOT_SOUND};
use crate::files::riff::Chunk;
use crate::files::spec::Spec;
use anyhow::{Context, Result, ensure};
use encoding::{ByteOrder, Encoding};
use symphonia::core::io::MediaSource;
use walker::Walker;

const BLOCK_FRAMES: usize = 4096;

/// What sets one of these formats apart. Each is a header, and then chunks.
pub struct Dialect {
    header_bytes: usize,
    is_header: fn(&[u8]) -> bool,
    order: ByteOrder,
    /// The width of a chunk's size.
    size_bytes: usize,
    pads_odd_chunks: bool,
    sound_id: &'static [u8; 4],
    /// The chunks that `describe` and `enter_sound` read.
    describing_ids: &'static [&'static [u8; 4]],
    kept_ids: &'static [&'static [u8; 4]],
    /// Given the header and the sound chunk's size, moves to the first sample. Returns the bytes
    /// of sound, or `None` if it runs to the end of the stream.
    enter_sound: fn(&mut Walker, &[u8], u64) -> Result<Option<u64>>,
    describe: fn(&Walker) -> Result<(Spec, Encoding)>,
}

pub struct PcmReader {
    walker: Walker,
    encoding: Encoding,
    frame_bytes: usize,
    sound_start: u64,
    sound_bytes: Option<u64>,
}

impl PcmReader {
    pub fn open(source: Box<dyn MediaSource>, dialect: &'static Dialect) -> Result<(Spec, Self)> {
        let mut walker = Walker::new(source, dialect);
        let header = walker.take(dialect.header_bytes as u64)?;
        ensure!(header.len() == dialect.header_bytes, "it ends inside its header");
        ensure!((dialect.is_header)(&header), NOT_SOUND);
        let size = walker.walk_to_sound()?.context("it has no data chunk, or ends before it")?;
        let sound_bytes =
            (dialect.enter_sound)(&mut walker, &header, size)?.filter(|&bytes| bytes < 1 << 62);
        let sound_start = walker.position;

        if let Some(bytes) = sound_bytes
            && walker.file_bytes.is_some_and(|file_bytes| sound_start + bytes < file_bytes)
        {
            walker.seek(sound_start + bytes)?;
            walker.walk_past_sound(bytes)?;
            walker.seek(sound_start)?;
        }

        let (mut spec, encoding) = (dialect.describe)(&walker)?;
        spec.check_limits()?;
        let frame_bytes = spec.channels * encoding.stride;
        let known_bytes =
            sound_bytes.or(walker.file_bytes.map(|bytes| bytes.saturating_sub(sound_start)));
        spec.frames = known_bytes.map(|bytes| bytes / frame_bytes as u64);
        Ok((spec, Self { walker, encoding, frame_bytes, sound_start, sound_bytes }))
    }
}

impl Format for PcmReader {
    fn read(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        let end = self.sound_bytes.map_or(u64::MAX, |bytes| self.sound_start + bytes);
        let left = end.saturating_sub(self.walker.position);
        let bytes = self.walker.take(left.min((BLOCK_FRAMES * self.frame_bytes) as u64))?;
        self.encoding.decode(&bytes[..bytes.len() / self.frame_bytes * self.frame_bytes], samples);

        // A pipe's last chunks could not be read ahead.
        if left > 0 && self.walker.position == end && self.walker.file_bytes.is_none() {
            self.walker.walk_past_sound(end - self.sound_start)?;
        }
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        Ok(self.walker.seek(self.sound_start + frame * self.frame_bytes as u64)?)
    }

    fn damage(&self) -> Option<String> {
        self.walker.dropped_a_chunk.then(|| "has metadata past 8 MB, which is not kept".into())
    }

    fn take_chunks(&mut self) -> Vec<Chunk> {
        std::mem::take(&mut self.walker.kept)
    }
}
