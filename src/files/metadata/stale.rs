//! What a render makes untrue: levels, checksums and pictures of the waveform.

use super::id3::{DESCRIBED_COMMENT, Frame};
use super::retime::{retime_chunk, retime_field};
use super::store::{Chunk, Family, Field};
use super::xml::remove_elements;
use crate::files::bytes::text;
use crate::files::rate_change::RateChange;

/// Where FLAC keeps a layout that is not its default.
pub const SPEAKERS_FIELD: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

/// What a render changes besides the levels.
#[derive(Clone, Copy, Default)]
pub struct Changes {
    pub has_new_depth: bool,
    pub rate: Option<RateChange>,
}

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
fn is_stale_field(name: &str) -> bool {
    const PARTS: &[&str] =
        &["REPLAYGAIN", "REPLAY GAIN", "LOUDNESS", "TRUE_PEAK", "TRUEPEAK", "DYNAMIC RANGE"];
    const STARTS: &[&str] =
        &["R128_", "RG_", "MP3GAIN", "ITUNNORM", "ITUNSMPB", "ACCURATERIP", "SERATO OVERVIEW"];
    const NAMES: &[&str] = &["PEAK", "LUFS", "MD5", "ENCODING PARAMS", SPEAKERS_FIELD];
    let name = name.strip_prefix(DESCRIBED_COMMENT).unwrap_or(name);
    PARTS.iter().any(|part| name.contains(part))
        || STARTS.iter().any(|start| name.starts_with(start))
        || NAMES.contains(&name)
}

/// The field as it is true of the new file, if it is.
pub fn refresh_field((name, text): &Field, changes: Changes) -> Option<Field> {
    let is_level = |line: &str| {
        let line = line.trim_start().to_ascii_uppercase();
        line.strip_prefix("REM ")
            .and_then(|rest| rest.split_whitespace().next())
            .is_some_and(is_stale_field)
    };
    let text = match &**name {
        name if is_stale_field(name) || name == "ENCODER" => return None,
        "CUESHEET" => text.split_inclusive('\n').filter(|line| !is_level(line)).collect(),
        _ => changes.rate.and_then(|rate| retime_field(name, text, rate)).unwrap_or(text.clone()),
    };
    Some((name.clone(), text))
}

/// The frame as it is true of the new file, if it is, and whether that is just as it was.
pub fn refresh_frame(frame: Frame, version: u8, changes: Changes) -> (Option<Frame>, bool) {
    let part =
        |index: usize| frame.body.split(|&byte| byte == 0).nth(index).map(text).unwrap_or_default();
    let fields = frame.fields().unwrap_or_default();
    let is_stale = match &*frame.id {
        "TXXX" | "COMM" => fields.iter().any(|(name, _)| is_stale_field(name)),
        "PRIV" => ["PeakValue", "AverageLevel"].contains(&&*part(0)),
        // An object's description follows its encoding, type and file name.
        "GEOB" => {
            let name = part(2 + usize::from(frame.body.first() == Some(&0))).to_ascii_uppercase();
            is_stale_field(&name) || name == "SERATO AUTOTAGS"
        }
        // Gains, and places in the old file's bytes.
        id => {
            ["RVA2", "RVAD", "RGAD", "XRVA", "MLLT", "ASPI", "SEEK", "TSIZ", "TFLT"].contains(&id)
        }
    };
    match &fields[..] {
        _ if is_stale => (None, false),
        [field]
            if frame.id == "TXXX"
                && let Some((name, text)) =
                    refresh_field(field, changes).filter(|fresh| fresh != field) =>
        {
            (Some(Frame::of_texts("TXXX", &[], &[&name, &text], version)), false)
        }
        _ => (Some(frame), true),
    }
}

/// Takes the levels out of a chunk and moves its places. False if it cannot be made true.
pub fn refresh_chunk(chunk: &mut Chunk, Changes { has_new_depth, rate }: Changes) -> bool {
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
    rate.is_none_or(|rate| retime_chunk(chunk, rate).is_some())
}
