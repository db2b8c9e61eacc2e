//! The shape of a sound.

use super::speakers::{Layout, MOST_CHANNELS};
use anyhow::{Result, ensure};

#[derive(Clone, Copy, Debug)]
pub struct Spec {
    pub rate: u32,
    pub channels: usize,
    pub layout: Layout,
    /// The smallest format that holds the samples. A lossy file has `F32`.
    pub depth: Depth,
    /// The length, if the file says.
    pub frames: Option<u64>,
}

impl Spec {
    /// Of unknown length.
    pub fn new(rate: u32, channels: usize, layout: Layout, depth: Depth) -> Self {
        Self { rate, channels, layout, depth, frames: None }
    }

    /// Uncompressed.
    pub fn frame_bytes(&self) -> u64 {
        (self.channels * self.depth.bytes()) as u64
    }

    pub fn check_limits(&self) -> Result<()> {
        let Self { rate, channels, .. } = *self;
        ensure!(
            (1..=MOST_CHANNELS).contains(&channels),
            "it has {channels} channels, and 1 to {MOST_CHANNELS} can be read"
        );
        ensure!(
            (1_000..=768_000).contains(&rate),
            "its sample rate is {rate} Hz, and 1000 to 768000 Hz can be read"
        );
        Ok(())
    }

    /// The speakers that mono and stereo have when nothing says otherwise.
    pub fn has_plain_layout(&self) -> bool {
        match self.layout {
            Layout::Mask(mask) => matches!((self.channels, mask), (1, 4) | (2, 3)),
            Layout::BFormat => false,
            Layout::Unstated | Layout::Listed(_) => self.channels <= 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depth {
    Integer(u32),
    F32,
    F64,
}

impl Depth {
    pub fn holding_integers(bits: u32) -> Self {
        Self::Integer(bits.next_multiple_of(8).clamp(8, 32))
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Integer(bits) => bits as usize / 8,
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}
