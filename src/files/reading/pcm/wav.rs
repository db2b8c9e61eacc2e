//! WAV and RF64.

use super::Dialect;
use super::encoding::{ByteOrder, Encoding, Kind};
use super::walker::Walker;
use crate::files::riff;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::{Result, bail};

pub static WAV: Dialect = Dialect {
    header_bytes: 12,
    is_header: |header| header.ends_with(b"WAVE"),
    order: ByteOrder::Little,
    size_bytes: 4,
    pads_odd_chunks: true,
    sound_id: b"data",
    describing_ids: &[b"fmt ", b"ds64"],
    kept_ids: &[b"bext", b"iXML", b"cue ", b"LIST", b"smpl", b"inst", b"acid"],
    enter_sound,
    describe,
};

fn enter_sound(walker: &mut Walker, header: &[u8], size: u64) -> Result<Option<u64>> {
    let riff_end = ByteOrder::Little.number(&header[4..8]) + 8;
    Ok(match walker.number("ds64", 8, 8) {
        Ok(large) if size == u64::from(riff::UNKNOWN_SIZE) => {
            Some(large).filter(|&large| large > 0)
        }
        // A recorder that died leaves the sizes as it first wrote them.
        _ if size == 0
            && !(walker.position + 1..=walker.file_bytes.unwrap_or(1 << 30))
                .contains(&riff_end) =>
        {
            None
        }
        _ => Some(size).filter(|&size| !walker.is_placeholder(size)),
    })
}

fn describe(walker: &Walker) -> Result<(Spec, Encoding)> {
    let field = |at: usize, count: usize| walker.number("fmt ", at, count);
    let (channels, rate, bits) = (field(2, 2)?, field(4, 4)? as u32, field(14, 2)?);
    let is_extensible = field(0, 2)? as u16 == riff::EXTENSIBLE;
    let kind = match field(if is_extensible { 24 } else { 0 }, 2)? as u16 {
        riff::PCM if bits <= 8 => Kind::Unsigned,
        riff::PCM => Kind::Signed,
        riff::FLOAT => Kind::Float,
        riff::A_LAW => Kind::ALaw,
        riff::MU_LAW => Kind::MuLaw,
        tag => bail!("its encoding, WAV format {tag:#06x}, is not PCM, float, A-law or mu-law"),
    };
    let mut encoding = Encoding::new(kind, ByteOrder::Little, bits, field(12, 2)?, channels)?;
    let mut spec = Spec {
        rate,
        channels: channels as usize,
        layout: Layout::Unstated,
        depth: encoding.depth,
        frames: None,
    };
    if is_extensible {
        spec.layout = match walker.field("fmt ", 26, 14) {
            Ok(tail) if tail == riff::B_FORMAT_GUID_TAIL => Layout::BFormat,
            _ => Layout::of_mask(field(20, 4)? as u32),
        };
        if let (Kind::Signed, valid_bits @ 1..) = (kind, field(18, 2)?) {
            spec.depth = Depth::holding_integers(valid_bits as u32);
        }
    } else {
        // Under a plain header the spare byte is the top one, as ALSA writes 24 bits in 32.
        encoding.width = bits.div_ceil(8) as usize;
    }
    Ok((spec, encoding))
}
