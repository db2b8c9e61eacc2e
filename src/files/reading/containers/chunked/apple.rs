//! AIFF, AIFF-C and CAF.

use super::coding::{Coding, Packing};
use super::walker::Walker;
use crate::files::bytes::ByteOrder::{Big, Little};
use crate::files::core_audio;
use crate::files::reading::codecs::alac;
use crate::files::reading::codecs::pcm::{Encoding, Kind, Pcm};
use crate::files::reading::refusal::Refusal;
use anyhow::{Error, Result, ensure};

/// Of what comes before the sizes in the table of packets.
const TABLE_HEADER_BYTES: usize = 24;

/// Moves to the first sample. Returns the bytes of sound, or `None` if it runs to the end.
pub fn enter_aiff_sound(walker: &mut Walker, size: u64) -> Result<Option<u64>> {
    let is_known = !walker.is_placeholder(size);
    let offset = Big.number(&walker.source.take_bytes(4)?);
    walker.source.skip(4 + offset)?;
    let bytes = size.checked_sub(8 + offset).filter(|_| is_known);
    // A recorder that died leaves the sizes as it first wrote them.
    let is_unfinished = bytes == Some(0) && walker.peek_header()?.is_none();
    Ok(bytes.filter(|_| !is_unfinished))
}

pub fn enter_caf_sound(walker: &mut Walker, size: u64) -> Result<Option<u64>> {
    // An edit count comes first.
    walker.source.skip(4)?;
    Ok(size.checked_sub(4))
}

pub fn describe_aiff(walker: &Walker) -> Result<Coding> {
    let field = |at: usize, count: usize| walker.number("COMM", at, count);
    let (channels, bits) = (field(0, 2)?, field(6, 2)?);
    // An 80-bit float.
    let rate =
        (field(10, 8)? as f64 * (field(8, 2)? as f64 - 16_383.0 - 63.0).exp2()).round() as u32;
    let codec = walker.field("COMM", 18, 4).unwrap_or(b"NONE");
    let (kind, order, bits) = match &codec.to_ascii_lowercase()[..] {
        b"none" | b"twos" | b"\0\0\0\0" => (Kind::Signed, Big, bits),
        b"sowt" => (Kind::Signed, Little, bits),
        b"in24" => (Kind::Signed, Big, 24),
        b"in32" => (Kind::Signed, Big, 32),
        // libsndfile has a digit for the last letter.
        b"42ni" | b"42n1" => (Kind::Signed, Little, 24),
        b"23ni" => (Kind::Signed, Little, 32),
        b"raw " => (Kind::Unsigned, Big, bits),
        b"fl32" => (Kind::Float, Big, 32),
        b"fl64" => (Kind::Float, Big, 64),
        b"alaw" => (Kind::ALaw, Big, 8),
        b"ulaw" => (Kind::MuLaw, Big, 8),
        b"ima4" => return Coding::ima4(rate, channels),
        _ => return Err(unknown(codec, "AIFF-C")),
    };
    let pcm = Pcm::new(Encoding { kind, order, bits }, rate, channels, 0)?;
    // Some writers count the pad byte as sound, so an odd length comes from the frame count.
    let frames = Some(field(2, 4)?).filter(|frames| pcm.frame_bytes() == 1 && frames % 2 == 1);
    Ok(Coding { frames, ..with_layout(pcm, walker.body("CHAN")) })
}

pub fn describe_caf(walker: &Walker) -> Result<Coding> {
    const IS_FLOAT: u64 = 1;
    const IS_LITTLE_ENDIAN: u64 = 2;
    let field = |at: usize| walker.number("desc", at, 4);
    let rate = f64::from_bits(walker.number("desc", 0, 8)?).round() as u32;
    let (flags, channels) = (field(12)?, field(24)?);
    let (kind, bits) = match walker.field("desc", 8, 4)? {
        b"lpcm" => (if flags & IS_FLOAT == 0 { Kind::Signed } else { Kind::Float }, field(28)?),
        b"alaw" => (Kind::ALaw, 8),
        b"ulaw" => (Kind::MuLaw, 8),
        b"ima4" => {
            let coding = Coding::ima4(rate, channels)?;
            return Ok(Coding { frames: walker.number("pakt", 8, 8).ok(), ..coding });
        }
        b"alac" => return describe_alac(walker, field(20)?),
        codec => return Err(unknown(codec, "CAF")),
    };
    let order = if flags & IS_LITTLE_ENDIAN == 0 { Big } else { Little };
    let pcm = Pcm::new(Encoding { kind, order, bits }, rate, channels, field(16)?)?;
    Ok(with_layout(pcm, walker.body("chan")))
}

fn describe_alac(walker: &Walker, packet_frames: u64) -> Result<Coding> {
    ensure!(packet_frames > 0, Refusal::Broken("ALAC"));
    walker.field("pakt", 0, TABLE_HEADER_BYTES)?;
    Ok(Coding {
        codec: alac::open(walker.body("kuki")?)?,
        packets: Packing::Listed {
            sizes: walker.body("pakt")?[TABLE_HEADER_BYTES..].into(),
            frames: packet_frames,
        },
        frames: Some(walker.number("pakt", 8, 8)?),
    })
}

fn with_layout(mut pcm: Pcm, chunk: Result<&[u8]>) -> Coding {
    pcm.spec.layout = core_audio::parse(chunk.unwrap_or_default(), pcm.spec.channels);
    Coding::pcm(pcm)
}

fn unknown(codec: &[u8], container: &str) -> Error {
    let name = match codec {
        b"aac " | b"aach" => "AAC".into(),
        b"opus" => "Opus".into(),
        b".mp3" => "MP3".into(),
        _ => format!("encoding \"{}\"", codec.escape_ascii()),
    };
    Refusal::of(format!("{name} in {container}"))
}
