//! How the sound chunk divides into packets, and what decodes them.

use crate::files::reading::codecs::Codec;
use crate::files::reading::codecs::adpcm::{self, Flavour};
use crate::files::reading::codecs::ima4::{self, Ima4};
use crate::files::reading::codecs::pcm::Pcm;
use anyhow::Result;

const PCM_PACKET_FRAMES: u64 = 4096;

pub struct Coding {
    pub codec: Box<dyn Codec>,
    pub packets: Packing,
    /// The length, where a chunk knows it better than the sound's size does.
    pub frames: Option<u64>,
}

pub enum Packing {
    /// Of one size, but for the last.
    Even(Blocks),
    /// Their sizes in bytes, as CAF lists them.
    Listed { sizes: Vec<u8>, frames: u64 },
}

#[derive(Clone, Copy)]
pub struct Blocks {
    pub bytes: u64,
    pub frames: u64,
    /// A block that is cut short loses so many frames for every so many bytes.
    step_frames: u64,
    step_bytes: u64,
}

impl Blocks {
    pub fn frames_in(&self, bytes: u64) -> u64 {
        let missing = bytes.next_multiple_of(self.bytes) - bytes;
        let lost = (missing.div_ceil(self.step_bytes) * self.step_frames).min(self.frames);
        bytes.div_ceil(self.bytes) * self.frames - lost
    }
}

impl Coding {
    pub fn pcm(pcm: Pcm) -> Self {
        let (frames, step_bytes) = (PCM_PACKET_FRAMES, pcm.frame_bytes() as u64);
        let blocks = Blocks { bytes: frames * step_bytes, frames, step_frames: 1, step_bytes };
        Self { codec: Box::new(pcm), packets: Packing::Even(blocks), frames: None }
    }

    pub fn adpcm(flavour: Flavour, rate: u32, channels: u64, bytes: u64) -> Result<Self> {
        let (codec, frames) = adpcm::open(flavour, rate, channels, bytes)?;
        let blocks = Blocks { bytes, frames, step_frames: 8, step_bytes: 4 * channels };
        Ok(Self { codec, packets: Packing::Even(blocks), frames: None })
    }

    pub fn ima4(rate: u32, channels: u64) -> Result<Self> {
        let codec = Box::new(Ima4::new(rate, channels)?);
        let (bytes, frames) = (ima4::BLOCK_BYTES as u64 * channels, ima4::BLOCK_FRAMES as u64);
        // One channel follows the other, so part of a packet holds no whole frame.
        let blocks = Blocks { bytes, frames, step_frames: frames, step_bytes: bytes };
        Ok(Self { codec, packets: Packing::Even(blocks), frames: None })
    }
}
