//! WAV's ADPCM: four bits a sample, in blocks that each start afresh.

use super::codec::Codec;
use super::symphonia::{Symphonia, parameters};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};

#[derive(Clone, Copy)]
pub enum Flavour {
    Microsoft,
    Ima,
}

/// The codec, and how many frames a block holds.
pub fn open(
    flavour: Flavour,
    rate: u32,
    channels: u64,
    block_bytes: u64,
) -> Result<(Box<dyn Codec>, u64)> {
    let (id, header_bytes, header_frames) = match flavour {
        Flavour::Microsoft => (CODEC_ID_ADPCM_MS, 7, 2),
        Flavour::Ima => (CODEC_ID_ADPCM_IMA_WAV, 4, 1),
    };
    let spec = Spec::new(rate, channels as usize, Layout::Unstated, Depth::Integer(16));
    spec.check_limits()?;
    let body_bytes = (block_bytes / channels).checked_sub(header_bytes).filter(|&bytes| bytes > 0);
    let frames = 2 * body_bytes.ok_or(Refusal::Broken("ADPCM"))? + header_frames;
    let mut parameters = parameters(id, &spec);
    parameters.with_frames_per_block(frames).with_max_frames_per_packet(frames);
    let codec = Symphonia::new(&parameters, spec);
    Ok((Box::new(codec.ok_or_else(|| Refusal::of("ADPCM with more than two channels"))?), frames))
}
