//! What the chunks of WAV, AIFF and CAF say, for a file of another kind.

use super::store::{Chunk, Family, Field, Metadata};
use crate::files::bytes::ByteOrder::{Big, Little};
use crate::files::bytes::text;
use crate::files::riff::chunk_bytes;

const MOST_FIELDS: usize = 1000;
/// The first id of a name is the one that is written.
const INFO_FIELDS: [(&[u8; 4], &str); 17] = [
    (b"INAM", "TITLE"),
    (b"IART", "ARTIST"),
    (b"IPRD", "ALBUM"),
    (b"ITRK", "TRACKNUMBER"),
    (b"IPRT", "TRACKNUMBER"),
    (b"ICRD", "DATE"),
    (b"IGNR", "GENRE"),
    (b"ICMT", "COMMENT"),
    (b"ICOP", "COPYRIGHT"),
    (b"IMUS", "COMPOSER"),
    (b"IENG", "ENGINEER"),
    (b"ITCH", "ENCODEDBY"),
    (b"ILNG", "LANGUAGE"),
    (b"IKEY", "KEYWORDS"),
    (b"ISBJ", "SUBJECT"),
    (b"ISRC", "SOURCE"),
    (b"ISFT", "ENCODER"),
];

/// The tags in a chunk, or `None` if it holds something else.
pub fn fields_of(Chunk { family, id, body }: &Chunk) -> Option<Vec<Field>> {
    let only = |name: &str| Some(vec![(name.into(), text(body))]);
    match (family, id) {
        (Family::Wav, b"LIST" | b"list") => body.strip_prefix(b"INFO").map(info_fields),
        (Family::Aiff, b"NAME") => only("TITLE"),
        (Family::Aiff, b"AUTH") => only("ARTIST"),
        (Family::Aiff, b"(c) ") => only("COPYRIGHT"),
        (Family::Aiff, b"ANNO") => only("COMMENT"),
        (Family::Caf, b"info") => body.get(4..).map(caf_fields),
        _ => None,
    }
}

fn info_fields(mut list: &[u8]) -> Vec<Field> {
    let mut fields = Vec::new();
    while let Some(size) = Little.field(list, 4, 4) {
        let (value, rest) = list[8..].split_at((size as usize).min(list.len() - 8));
        let known = INFO_FIELDS.iter().find(|(id, _)| list.starts_with(*id));
        let name = known.map_or_else(|| text(&list[..4]), |(_, name)| (*name).into());
        if fields.len() < MOST_FIELDS {
            fields.push((name, text(value)));
        }
        list = rest.strip_prefix(b"\0").unwrap_or(rest);
    }
    fields
}

fn caf_fields(strings: &[u8]) -> Vec<Field> {
    let mut strings = strings.split(|&byte| byte == 0).map(text);
    let pairs = std::iter::from_fn(|| {
        let name = match &*strings.next()?.to_ascii_uppercase() {
            "COMMENTS" => "COMMENT".into(),
            "TRACK" | "TRACK NUMBER" => "TRACKNUMBER".into(),
            "YEAR" | "RECORDED DATE" => "DATE".into(),
            "TEMPO" => "BPM".into(),
            "ENCODING APPLICATION" => "ENCODER".into(),
            other => other.into(),
        };
        Some((name, strings.next()?))
    });
    pairs.take(MOST_FIELDS).collect()
}

/// The common tags as WAV's own list, for programs that do not read ID3 there.
pub fn info_list(fields: &[Field]) -> Option<Chunk> {
    let mut body = b"INFO".to_vec();
    for (id, name) in INFO_FIELDS.into_iter().filter(|(id, _)| *id != b"IPRT") {
        let values: Vec<&str> = fields.iter().filter(|f| f.0 == name).map(|f| &*f.1).collect();
        if !values.is_empty() {
            let value = values.join("; ") + "\0";
            body.extend(chunk_bytes(Little, id, value.as_bytes()));
        }
    }
    (body.len() > 4).then_some(Chunk { family: Family::Wav, id: *b"LIST", body })
}

/// The chunk, as a warning names it.
pub fn name_of(Chunk { family, id, .. }: &Chunk) -> String {
    let name = match (family, id) {
        (Family::Flac, [5, ..]) => "the cue sheet",
        (Family::Flac, _) => "an application's block",
        (_, b"bext") => "the broadcast time stamp and description",
        (_, b"cue " | b"LIST" | b"list" | b"plst" | b"MARK" | b"mark" | b"regn") => "markers",
        (_, b"smpl" | b"inst" | b"INST") => "loop points and sampler settings",
        (_, b"acid" | b"basc") => "tempo and key",
        (_, b"axml" | b"bxml" | b"sxml" | b"chna") => "ADM",
        (_, b"iXML") => "iXML",
        _ => return format!("the chunk \"{}\"", id.escape_ascii()),
    };
    name.into()
}

/// The length of the loop for samplers, if there is one that starts on the first frame.
pub fn loop_from_start(metadata: &Metadata) -> Option<u64> {
    let body = |id: &[u8; 4]| metadata.chunks.iter().find(|c| c.id == *id).map(|c| &c.body[..]);
    let wav_loop = || {
        let sampler = body(b"smpl").filter(|body| Little.field(body, 28, 4) > Some(0))?;
        // Its end is the last frame played.
        Some((Little.field(sampler, 44, 4)?, Little.field(sampler, 48, 4)? + 1))
    };
    let aiff_loop = || {
        let instrument = body(b"INST").filter(|body| Big.field(body, 8, 2) > Some(0))?;
        let place = |at| marker_place(body(b"MARK")?, Big.field(instrument, at, 2)?);
        place(10).zip(place(12))
    };
    wav_loop().or_else(aiff_loop).and_then(|(start, end)| (start == 0).then_some(end))
}

fn marker_place(markers: &[u8], id: u64) -> Option<u64> {
    let mut at = 2;
    while Big.field(markers, at, 2)? != id {
        at += 6 + (usize::from(*markers.get(at + 6)?) + 1).next_multiple_of(2);
    }
    Big.field(markers, at + 2, 4)
}
