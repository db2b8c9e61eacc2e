//! What a render makes untrue: levels, checksums and pictures of the waveform.

use super::store::{Chunk, Family};
use crate::files::bytes::find;

/// Where FLAC keeps a layout that is not its default.
pub const SPEAKERS_FIELD: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

/// Chunks about the old samples or their encoding, and padding.
pub fn is_stale_chunk(id: &[u8; 4]) -> bool {
    #[rustfmt::skip]
    const STALE: &[&[u8; 4]] = &[
        // Levels.
        b"PEAK", b"peak", b"levl", b"rgad", b"qlty",
        // Overviews, by Logic and Pro Tools.
        b"ovwf", b"ovvw", b"LGWV", b"DGDA", b"minf", b"elm1", b"elmo",
        // Checksums and signatures.
        b"MD5 ", b"hash", b"C2PA",
        // The encoding.
        b"mext", b"FVER", b"wave",
        // Padding.
        b"JUNK", b"junk", b"PAD ", b"FLLR", b"filr", b"Fake", b"free",
    ];
    STALE.contains(&id)
}

/// Tags about the old samples or their encoding. `name` is in upper case.
pub fn is_stale_field(name: &str) -> bool {
    const PARTS: &[&str] =
        &["REPLAYGAIN", "REPLAY GAIN", "LOUDNESS", "TRUE_PEAK", "TRUEPEAK", "DYNAMIC RANGE"];
    const STARTS: &[&str] =
        &["R128_", "RG_", "MP3GAIN", "ITUNNORM", "ITUNSMPB", "ACCURATERIP", "SERATO OVERVIEW"];
    const NAMES: &[&str] = &["PEAK", "LUFS", "MD5", "ENCODING PARAMS", SPEAKERS_FIELD];
    PARTS.iter().any(|part| name.contains(part))
        || STARTS.iter().any(|start| name.starts_with(start))
        || NAMES.contains(&name)
}

/// Takes the levels out of a chunk that is otherwise still true.
pub fn refresh(chunk: &mut Chunk, has_new_depth: bool) {
    const BEXT_VERSION: usize = 346;
    const XML_LEVELS: &[&str] = &[
        // iXML's own, its copy of bext, and its ASWG part.
        "LOUDNESS",
        "BWF_LOUDNESS_VALUE",
        "BWF_LOUDNESS_RANGE",
        "BWF_MAX_TRUE_PEAK_LEVEL",
        "BWF_MAX_MOMENTARY_LOUDNESS",
        "BWF_MAX_SHORT_TERM_LOUDNESS",
        "loudness",
        "loudnessRange",
        "maxPeak",
        "rmsPower",
        // ADM.
        "loudnessMetadata",
    ];
    let body = &mut chunk.body;
    match (chunk.family, &chunk.id) {
        (Family::Wav, b"bext") if body.get(BEXT_VERSION).is_some_and(|&version| version >= 2) => {
            // This value means "not set".
            let levels = body.get_mut(412..422).unwrap_or_default();
            levels.as_chunks_mut().0.fill(i16::MAX.to_le_bytes());
        }
        (_, b"iXML" | b"axml") => {
            let depth = has_new_depth.then_some("AUDIO_BIT_DEPTH");
            XML_LEVELS.iter().copied().chain(depth).for_each(|name| remove_elements(body, name));
        }
        _ => {}
    }
}

/// Every other byte stays as it was, which a parser and printer would not promise.
fn remove_elements(xml: &mut Vec<u8>, name: &str) {
    let (mut kept, mut at) = (0, 0);
    while at < xml.len() {
        match element_length(&xml[at..], name) {
            Some(length) => at += length,
            None => (xml[kept], kept, at) = (xml[at], kept + 1, at + 1),
        }
    }
    xml.truncate(kept);
}

/// Of the element that `xml` starts with, if it has this name in any namespace.
fn element_length(xml: &[u8], name: &str) -> Option<usize> {
    const LONGEST: usize = 1 << 14;
    let tag = xml[..xml.len().min(LONGEST)].strip_prefix(b"<")?;
    let full_name = tag.split(|byte| b"<>/ \t\r\n".contains(byte)).next()?;
    if full_name.rsplit(|&byte| byte == b':').next()? != name.as_bytes() {
        return None;
    }
    let opening_end = find(tag, b">")?;
    let closing = match tag[opening_end - 1] {
        b'/' => opening_end,
        _ => find(tag, &[b"</", full_name, b">"].concat())?,
    };
    Some(closing + find(&tag[closing..], b">")? + 2)
}
