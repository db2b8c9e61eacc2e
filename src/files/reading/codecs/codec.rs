//! What every codec offers.

use crate::files::spec::Spec;
use anyhow::Result;

#[derive(PartialEq)]
pub enum Outcome {
    Decoded,
    Damaged,
}

pub trait Codec: Send {
    fn spec(&self) -> Spec;

    /// Fills the empty `samples` with the packet's frames, interleaved in WAV's order. `frames` is
    /// how many the container expects, or 0.
    fn decode(&mut self, packet: &[u8], frames: u64, samples: &mut Vec<f64>) -> Result<Outcome>;

    /// Forgets the packets before a seek.
    fn reset(&mut self) {}

    /// Whether its sound is rebuilt from a spectrum, where a misread bit can give any level.
    fn is_lossy(&self) -> bool {
        false
    }

    /// What is wrong with the whole, once the last packet is decoded.
    fn verdict(&self) -> Option<&'static str> {
        None
    }
}
