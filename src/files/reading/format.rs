//! What every way of reading a file offers.

use crate::files::riff::Chunk;
use anyhow::Result;

pub const NOT_SOUND: &str = "it is not WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3";

/// One way of reading a file.
pub trait Format: Send {
    /// Fills the empty `samples` with the next frames, interleaved, or with none at the end.
    fn read(&mut self, samples: &mut Vec<f64>) -> Result<()>;

    fn seek(&mut self, frame: u64) -> Result<()>;

    /// How many frames more than it holds a whole file may claim.
    fn overstated_frames(&self) -> u64 {
        0
    }

    /// What was wrong with the part read so far, other than its length.
    fn damage(&self) -> Option<String> {
        None
    }

    /// The chunks to keep that have been found since the last call.
    fn take_chunks(&mut self) -> Vec<Chunk> {
        Vec::new()
    }
}
