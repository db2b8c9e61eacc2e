//! What every way of reading a file offers.

use crate::files::metadata::Metadata;
use crate::files::spec::Spec;
use anyhow::Result;

pub const TRUNCATED: &str = "is truncated";
pub const SILENCED: &str = "has damaged parts, which became silence";
/// A longer gap is more likely a jump in the time stamps.
pub const LONGEST_GAP_FRAMES: u64 = 1 << 22;
/// How many frames of silence are made at once.
pub const GAP_BLOCK_FRAMES: u64 = 4096;
/// So many stray bytes at a file's end are a tagger's leavings, where more may be sound.
pub const MOST_STRAY_BYTES: u64 = 4096;

pub trait Format: Send {
    /// Fills the empty `samples` with the next frames, interleaved, or with none at the end.
    fn read(&mut self, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<()>;

    fn seek(&mut self, frame: u64) -> Result<()>;
}

pub struct Opened {
    pub format: Box<dyn Format>,
    pub spec: Spec,
    /// By how many frames a whole file may differ from `spec.frames`.
    pub slack: u64,
}

/// What is found on the way through a file, besides its sound.
#[derive(Default)]
pub struct Notes {
    pub metadata: Metadata,
    /// Each follows the file's name in a sentence.
    pub faults: Vec<String>,
}

impl Notes {
    pub fn fault(&mut self, fault: &str) {
        if !self.faults.iter().any(|known| known == fault) {
            self.faults.push(fault.into());
        }
    }

    pub fn stray_end(&mut self, bytes: u64) {
        if bytes > MOST_STRAY_BYTES {
            self.fault(&format!("ends in {bytes} bytes that cannot be read"));
        }
    }
}
