//! Tells a file's format from its first bytes.

use super::codecs::frame_header::FrameHeader;
use super::containers::chunked::Dialect;
use super::foreign;
use super::loose_tags;
use super::refusal::Refusal;
use super::source::Source;
use crate::files::metadata::Metadata;
use anyhow::{Result, ensure};

const START_BYTES: usize = 512;
/// An MP3 may have been cut inside a frame, or have some rubbish before its first.
const CUT_FRAME_BYTES: usize = 1 << 12;
/// Taggers leave rubbish between their tag and the sound.
const RUBBISH_BYTES: usize = 1 << 14;
/// MP3 inside a container is interrupted well within this, by the container's own headers.
const UNBROKEN_BYTES: usize = 1 << 14;

pub enum Kind {
    Chunked(Dialect),
    Flac,
    Mpeg,
    Ogg,
    Mp4,
    Matroska,
}

/// Moves past any ID3 tags, which go into `metadata`, to where the format starts.
pub fn sniff(source: &mut Source, metadata: &mut Metadata) -> Result<Kind> {
    ensure!(!source.peek(1)?.is_empty(), "it is empty");
    let mut is_tagged = false;
    while loose_tags::read_id3v2(source, metadata)? {
        is_tagged = true;
    }
    let start = source.peek(START_BYTES)?;
    if let Some(kind) = by_signature(start) {
        return Ok(kind);
    }
    if let Some(name) = foreign::name_of(start) {
        return Err(Refusal::of(name));
    }

    loose_tags::skip_zeros(source)?;
    if source.peek(4)? == b"fLaC" {
        return Ok(Kind::Flac);
    }
    let reach = if is_tagged { RUBBISH_BYTES } else { CUT_FRAME_BYTES };
    let window = source.peek(reach + UNBROKEN_BYTES)?;
    let is_start = |&at: &usize| is_mpeg(&window[at..], at == 0, is_tagged);
    let start = (0..reach.min(window.len())).find(is_start).ok_or(Refusal::Unknown)?;
    source.skip(start as u64)?;
    Ok(Kind::Mpeg)
}

fn by_signature(start: &[u8]) -> Option<Kind> {
    Some(match (start.get(..4)?, start.get(4..8)?, start.get(8..12)?) {
        (b"RIFF" | b"RF64" | b"BW64", _, b"WAVE") => Kind::Chunked(Dialect::Wav),
        (b"riff", b"\x2e\x91\xcf\x11", _) => Kind::Chunked(Dialect::Wave64),
        (b"FORM", _, b"AIFF" | b"AIFC") => Kind::Chunked(Dialect::Aiff),
        (b"caff", ..) => Kind::Chunked(Dialect::Caf),
        (b"fLaC", ..) => Kind::Flac,
        (b"OggS", ..) => Kind::Ogg,
        (_, b"ftyp", _) => Kind::Mp4,
        (b"\x1a\x45\xdf\xa3", ..) => Kind::Matroska,
        _ => return None,
    })
}

/// Whether like frames follow each other. The more they are expected, the fewer are proof enough.
fn is_mpeg(mut bytes: &[u8], is_at_start: bool, is_tagged: bool) -> bool {
    let Some(first) = FrameHeader::parse(bytes) else { return false };
    let mut frames = 0;
    while let Some(header) = FrameHeader::parse(bytes).filter(|next| next.is_like(&first)) {
        let Some(rest) = bytes.get(header.bytes..) else { break };
        (bytes, frames) = (rest, frames + 1);
    }
    let has_ended = bytes.len() < FrameHeader::MOST_BYTES
        || FrameHeader::parse(bytes).is_some_and(|cut| cut.is_like(&first))
        || loose_tags::length_of(bytes).is_some();
    match (is_at_start, is_tagged) {
        (true, _) => frames >= 2 || frames == 1 && bytes.is_empty(),
        (false, true) => frames >= 3,
        (false, false) => frames >= 4 && has_ended,
    }
}
