//! FLAC, by way of `flac-codec`.

use crate::files::riff::SPEAKERS_TAG;
use crate::files::spec::Spec;
use anyhow::{Result, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::BufWriter;

pub type FlacWriter = FlacSampleWriter<BufWriter<File>>;

pub fn create(file: File, spec: &Spec, bits: u32) -> Result<FlacWriter> {
    let Spec { rate, channels, .. } = *spec;
    ensure!(channels <= 8, "FLAC holds up to 8 channels, not {channels}; write WAV");
    ensure!(rate < 1 << 20, "FLAC holds rates up to 1048575 Hz, not {rate} Hz; write WAV");
    let options = match Some(spec.layout.mask()).filter(|_| !spec.has_plain_layout()) {
        Some(speakers) => Options::default().tag(SPEAKERS_TAG, format!("0x{speakers:04X}")),
        None => Options::default(),
    };
    Ok(FlacWriter::new(BufWriter::new(file), options, rate, bits, channels as u8, None)?)
}
