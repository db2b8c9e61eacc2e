//! The tags of MP4 and MOV that are not in iTunes' list, which is the only one that `lofty` reads.

use super::fields::name_of_key;
use super::store::Metadata;
use crate::files::bytes::ByteOrder::Big;
use crate::files::bytes::{text, windows_1252};
use lofty::tag::{ItemKey, TagType};

/// Padding, streaming hints, a player's window, and the name that a muxer gives each track.
const TRIVIA: [&[u8]; 8] = [b"free", b"hnti", b"hinf", b"WLOC", b"LOOP", b"SelO", b"AllF", b"name"];

/// `bytes` are a `udta` or `meta` box. Says whether iTunes' list is in it.
pub fn add_quicktime_tags(bytes: &[u8], metadata: &mut Metadata) -> bool {
    let mut has_itunes_list = false;
    let inner =
        boxes(bytes).flat_map(
            |(id, body)| if id == b"udta" { boxes(body).collect() } else { vec![(id, body)] },
        );
    for (id, body) in inner {
        match id {
            b"meta" => has_itunes_list |= !add_keyed(body, metadata),
            b"chpl" => metadata.lose("chapters"),
            [0xa9, ..] => add_texts(id, body, metadata),
            _ if TRIVIA.contains(&id) => {}
            _ => metadata.lose(format!("the tag {}", windows_1252(id))),
        }
    }
    has_itunes_list
}

/// Each has a size and a name.
fn boxes(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let whole = bytes.split_off(..Big.field(bytes, 0, 4)? as usize)?;
        whole.get(4..8).zip(whole.get(8..))
    })
}

/// One for each language, each after its length and that language's code.
fn add_texts(id: &[u8], mut body: &[u8], metadata: &mut Metadata) {
    let id = windows_1252(id);
    let name = match &*id {
        "©swr" | "©enc" => "ENCODER".into(),
        "©des" => "DESCRIPTION".into(),
        "©cpy" => "COPYRIGHT".into(),
        "©xyz" => "LOCATION".into(),
        id => ItemKey::from_key(TagType::Mp4Ilst, id)
            .and_then(name_of_key)
            .unwrap_or(id.replace('©', "")),
    };
    if body.get(4..8) == Some(b"data") {
        return add_data(&name, body, metadata);
    }
    while let Some(length) = Big.field(body, 0, 2) {
        match body.split_off(..4 + length as usize) {
            Some(entry) => metadata.add_field(&name, &text(&entry[4..])),
            None => return metadata.lose(format!("the tag {name}")),
        }
    }
}

/// A list whose items are named by their numbers among its keys. Says whether it was one.
fn add_keyed(meta: &[u8], metadata: &mut Metadata) -> bool {
    // MP4 has a version before the boxes, and QuickTime has none.
    let meta = meta.strip_prefix(&[0; 4]).unwrap_or(meta);
    let part = |wanted: &[u8]| boxes(meta).find(|(id, _)| *id == wanted).map(|(_, body)| body);
    let Some(keys) = part(b"keys") else { return false };
    let keys: Vec<String> =
        boxes(keys.get(8..).unwrap_or_default()).map(|(_, key)| text(key)).collect();
    for (number, item) in boxes(part(b"ilst").unwrap_or_default()) {
        match keys.get((Big.number(number) as usize).wrapping_sub(1)) {
            Some(key) => add_data(key.trim_start_matches("com.apple.quicktime."), item, metadata),
            None => metadata.lose("damaged tags"),
        }
    }
    true
}

fn add_data(name: &str, item: &[u8], metadata: &mut Metadata) {
    const UTF_8: u64 = 1;
    for (_, data) in boxes(item).filter(|(id, _)| id == b"data") {
        match (Big.field(data, 0, 4), data.get(8..)) {
            (Some(UTF_8), Some(value)) => metadata.add_field(name, &text(value)),
            _ => metadata.lose(format!("the tag {name:.40}")),
        }
    }
}
