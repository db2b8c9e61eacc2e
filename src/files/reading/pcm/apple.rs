//! AIFF, AIFF-C and CAF.

use super::Dialect;
use super::encoding::ByteOrder::{Big, Little};
use super::encoding::{Encoding, Kind};
use super::walker::Walker;
use crate::files::core_audio;
use crate::files::spec::Spec;
use anyhow::{Result, anyhow};

pub static AIFF: Dialect = Dialect {
    header_bytes: 12,
    is_header: |header| header.ends_with(b"AIFF") || header.ends_with(b"AIFC"),
    order: Big,
    size_bytes: 4,
    pads_odd_chunks: true,
    sound_id: b"SSND",
    describing_ids: &[b"COMM", b"CHAN"],
    kept_ids: &[],
    enter_sound: |walker, _, size| {
        let is_known = !walker.is_placeholder(size);
        let offset = Big.number(&walker.take(4)?);
        walker.skip(4 + offset)?;
        // Some writers count the pad byte as sound, so an odd length comes from the frame count.
        let exact = describe_aiff(walker).ok().and_then(|(spec, encoding)| {
            Some(walker.number("COMM", 2, 4).ok()? * (spec.channels * encoding.stride) as u64)
        });
        let bytes = size.checked_sub(8 + offset).filter(|_| is_known);
        Ok(bytes.map(|bytes| exact.filter(|exact| exact + 1 == bytes).unwrap_or(bytes)))
    },
    describe: describe_aiff,
};

pub static CAF: Dialect = Dialect {
    header_bytes: 8,
    is_header: |header| header.starts_with(b"caff"),
    order: Big,
    size_bytes: 8,
    pads_odd_chunks: false,
    sound_id: b"data",
    describing_ids: &[b"desc", b"chan"],
    kept_ids: &[],
    enter_sound: |walker, _, size| {
        // An edit count comes first.
        walker.skip(4)?;
        Ok(size.checked_sub(4))
    },
    describe: describe_caf,
};

fn describe_aiff(walker: &Walker) -> Result<(Spec, Encoding)> {
    let field = |at: usize, count: usize| walker.number("COMM", at, count);
    let (channels, bits) = (field(0, 2)?, field(6, 2)?);
    // An 80-bit float.
    let rate = field(10, 8)? as f64 * (field(8, 2)? as f64 - 16_383.0 - 63.0).exp2();
    let codec = walker.field("COMM", 18, 4).unwrap_or(b"NONE");
    let (kind, order, bits) = match &codec.to_ascii_lowercase()[..] {
        b"none" | b"twos" | b"in24" | b"in32" => (Kind::Signed, Big, bits),
        b"sowt" | b"42ni" | b"23ni" => (Kind::Signed, Little, bits),
        b"raw " => (Kind::Unsigned, Big, bits),
        b"fl32" => (Kind::Float, Big, 32),
        b"fl64" => (Kind::Float, Big, 64),
        b"alaw" => (Kind::ALaw, Big, 8),
        b"ulaw" => (Kind::MuLaw, Big, 8),
        _ => return Err(unknown(codec)),
    };
    Ok(with_spec(
        Encoding::new(kind, order, bits, 0, channels)?,
        rate,
        channels,
        walker.body("CHAN"),
    ))
}

fn describe_caf(walker: &Walker) -> Result<(Spec, Encoding)> {
    const IS_FLOAT: u64 = 1;
    const IS_LITTLE_ENDIAN: u64 = 2;
    let field = |at: usize| walker.number("desc", at, 4);
    let (rate, flags, channels) =
        (f64::from_bits(walker.number("desc", 0, 8)?), field(12)?, field(24)?);
    let (kind, bits) = match walker.field("desc", 8, 4)? {
        b"lpcm" => (if flags & IS_FLOAT == 0 { Kind::Signed } else { Kind::Float }, field(28)?),
        b"alaw" => (Kind::ALaw, 8),
        b"ulaw" => (Kind::MuLaw, 8),
        codec => return Err(unknown(codec)),
    };
    let order = if flags & IS_LITTLE_ENDIAN == 0 { Big } else { Little };
    Ok(with_spec(
        Encoding::new(kind, order, bits, field(16)?, channels)?,
        rate,
        channels,
        walker.body("chan"),
    ))
}

fn with_spec(
    encoding: Encoding,
    rate: f64,
    channels: u64,
    layout: Option<&[u8]>,
) -> (Spec, Encoding) {
    let (rate, channels) = (rate.round() as u32, channels as usize);
    (
        Spec {
            rate,
            channels,
            layout: core_audio::parse(layout.unwrap_or_default(), channels),
            depth: encoding.depth,
            frames: None,
        },
        encoding,
    )
}

fn unknown(codec: &[u8]) -> anyhow::Error {
    anyhow!("its encoding, \"{}\", is not PCM, float, A-law or mu-law", codec.escape_ascii())
}
