//! WAV, RF64 and Wave64.

use super::coding::Coding;
use super::dialect::Dialect;
use super::walker::Walker;
use crate::files::bytes::ByteOrder::Little;
use crate::files::reading::codecs::adpcm::Flavour;
use crate::files::reading::codecs::pcm::{Encoding, Kind, Pcm};
use crate::files::reading::refusal::Refusal;
use crate::files::riff;
use crate::files::speakers::Layout;
use crate::files::spec::Depth;
use anyhow::Result;

const MICROSOFT_ADPCM: u16 = 2;
const IMA_ADPCM: u16 = 0x11;

/// The bytes of sound in a chunk that claims `size`, or `None` if it runs to the end.
pub fn sound_bytes(walker: &mut Walker, size: u64) -> Result<Option<u64>> {
    let remaining = walker.source.remaining();
    let size = match walker.number("ds64", 8, 8) {
        Ok(large) if size == u64::from(riff::UNKNOWN_SIZE) => large,
        _ if walker.dialect == Dialect::Wave64 => size,
        // Some writers go on past 4 GB, and let the size wrap around.
        _ if size > 0 && remaining.is_some_and(|left| left > size && (left - size) >> 32 > 0) => {
            return Ok(remaining
                .map(|left| size + (left - size) / (1 << 32) * (1 << 32))
                .filter(|_| size < 0xffff_0000));
        }
        _ if walker.is_placeholder(size) => return Ok(None),
        _ => size,
    };
    // A recorder that died leaves the size as it first wrote it, so 0 holds only before a chunk.
    let is_chunk =
        |(id, size): ([u8; 4], u64)| id.is_ascii() && size < remaining.unwrap_or(1 << 24);
    Ok(Some(size)
        .filter(|&size| size > 0)
        .or(walker.peek_header()?.is_some_and(is_chunk).then_some(0)))
}

pub fn describe(walker: &Walker) -> Result<Coding> {
    let field = |at: usize, count: usize| walker.number("fmt ", at, count);
    let (channels, rate, bits) = (field(2, 2)?, field(4, 4)? as u32, field(14, 2)?);
    let (is_extensible, block_bytes) = (field(0, 2)? as u16 == riff::EXTENSIBLE, field(12, 2)?);
    let kind = match field(if is_extensible { 24 } else { 0 }, 2)? as u16 {
        riff::PCM if bits <= 8 => Kind::Unsigned,
        riff::PCM => Kind::Signed,
        riff::FLOAT => Kind::Float,
        riff::A_LAW => Kind::ALaw,
        riff::MU_LAW => Kind::MuLaw,
        tag @ (MICROSOFT_ADPCM | IMA_ADPCM) if bits == 4 || is_extensible => {
            let flavour = if tag == IMA_ADPCM { Flavour::Ima } else { Flavour::Microsoft };
            let frames = walker.number("fact", 0, 4).ok();
            return Ok(Coding { frames, ..Coding::adpcm(flavour, rate, channels, block_bytes)? });
        }
        tag => return Err(Refusal::of(format!("{} in WAV", name_of(tag)))),
    };
    let mut pcm = Pcm::new(Encoding { kind, order: Little, bits }, rate, channels, block_bytes)?;
    if is_extensible {
        pcm.spec.layout = match walker.field("fmt ", 26, 14) {
            Ok(tail) if tail == riff::B_FORMAT_GUID_TAIL => Layout::BFormat,
            _ => Layout::of_mask(field(20, 4)? as u32),
        };
        if let (Kind::Signed, valid_bits @ 1..) = (kind, field(18, 2)?) {
            pcm.spec.depth = Depth::holding_integers(valid_bits as u32);
        }
    } else {
        // Under a plain header the spare byte is the top one, as ALSA writes 24 bits in 32.
        pcm.width = bits.div_ceil(8) as usize;
    }
    Ok(Coding::pcm(pcm))
}

fn name_of(tag: u16) -> String {
    match tag {
        MICROSOFT_ADPCM | IMA_ADPCM | 0x20 | 0x40 | 0x45 | 0x64 => "a rare ADPCM".into(),
        0x31 => "GSM".into(),
        0x50 => "MP2".into(),
        0x55 => "MP3".into(),
        0x92 | 0x2000 => "AC-3".into(),
        0xff | 0x1610 => "AAC".into(),
        0x160..=0x163 => "Windows Media".into(),
        0x2001 => "DTS".into(),
        _ => format!("encoding {tag:#06x}"),
    }
}
