//! The header of AIFF, or of AIFF-C for floats.

use super::header::{Header, Sizes};
use crate::files::bytes::ByteOrder::Big;
use crate::files::core_audio;
use crate::files::riff::{chunk_bytes, chunk_header};
use crate::files::spec::{Depth, Spec};
use anyhow::{Context, Result};

/// The one version of AIFF-C, which is its date.
const VERSION: u32 = 0xa280_5140;

pub fn header(spec: &Spec, sizes: Sizes) -> Result<Header> {
    let sound_bytes = sizes.sound_bytes.unwrap_or(0);
    let mut common = (spec.channels as u16).to_be_bytes().to_vec();
    common.extend(((sound_bytes / spec.frame_bytes()) as u32).to_be_bytes());
    common.extend((8 * spec.depth.bytes() as u16).to_be_bytes());
    // The rate is an 80-bit float.
    let exponent = spec.rate.ilog2();
    common.extend((16_383 + exponent as u16).to_be_bytes());
    common.extend((u64::from(spec.rate) << (63 - exponent)).to_be_bytes());

    let mut chunks = b"AIFF".to_vec();
    if let Depth::F32 | Depth::F64 = spec.depth {
        chunks = [b"AIFC", &chunk_bytes(Big, b"FVER", &VERSION.to_be_bytes())[..]].concat();
        // The encoding, and its name, left empty.
        common.extend(if spec.depth == Depth::F32 { b"fl32\0\0" } else { b"fl64\0\0" });
    }
    chunks.extend(chunk_bytes(Big, b"COMM", &common));
    if !spec.has_plain_layout() {
        chunks.extend(chunk_bytes(Big, b"CHAN", &core_audio::build(spec.layout, spec.channels)));
    }

    let total = chunks.len() as u64 + sizes.other_bytes + 16 + sound_bytes.next_multiple_of(2);
    let total = u32::try_from(total).ok().context("AIFF holds up to 4 GB; write WAV or FLAC")?;
    Ok(Header {
        start: [chunk_header(Big, b"FORM", total), chunks].concat(),
        sound: [chunk_header(Big, b"SSND", sound_bytes as u32 + 8), vec![0; 8]].concat(),
    })
}
