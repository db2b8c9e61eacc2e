//! Apple's IMA ADPCM.
//!
//! A block's header holds only the top nine bits of its first value. Apple's decoder takes the rest
//! from the block before. Symphonia's does not, which adds a buzz at -59 dB.

use super::codec::{Codec, Outcome};
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use audio_codec_algorithms::{AdpcmImaState, decode_adpcm_ima_ima4};

/// A packet has one block for each channel.
pub const BLOCK_BYTES: usize = 34;
pub const BLOCK_FRAMES: usize = 64;

pub struct Ima4 {
    spec: Spec,
    channels: Vec<AdpcmImaState>,
}

impl Ima4 {
    pub fn new(rate: u32, channels: u64) -> Result<Self> {
        let spec = Spec::new(rate, channels as usize, Layout::Unstated, Depth::Integer(16));
        spec.check_limits()?;
        Ok(Self { spec, channels: vec![AdpcmImaState::new(); spec.channels] })
    }
}

impl Codec for Ima4 {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let (blocks, _) = packet.as_chunks::<BLOCK_BYTES>();
        if blocks.len() != self.spec.channels {
            return Ok(Outcome::Damaged);
        }
        samples.resize(BLOCK_FRAMES * blocks.len(), 0.0);
        let mut decoded = [0; BLOCK_FRAMES];
        for (channel, (block, state)) in blocks.iter().zip(&mut self.channels).enumerate() {
            decode_adpcm_ima_ima4(block, state, &mut decoded);
            for (frame, sample) in samples.chunks_exact_mut(blocks.len()).zip(decoded) {
                frame[channel] = f64::from(sample) / 32_768.0;
            }
        }
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        self.channels.fill(AdpcmImaState::new());
    }
}
