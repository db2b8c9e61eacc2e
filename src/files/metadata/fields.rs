//! Tags that `lofty` has read, as fields.

use super::store::Metadata;
use crate::files::bytes::{text, windows_1252};
use crate::files::guarded::guarded;
use lofty::ape::ApeTag;
use lofty::config::ParseOptions;
use lofty::file::AudioFile;
use lofty::mp4::{AtomData, AtomIdent, Mp4File};
use lofty::mpeg::MpegFile;
use lofty::picture::Picture;
use lofty::tag::{ItemKey, ItemValue, SplitTag, Tag, TagType};
use std::io::{Cursor, Read, Seek};

fn only_tags() -> ParseOptions {
    ParseOptions::new().read_properties(false)
}

/// `None` for a rating, which each program has on a scale of its own.
pub fn name_of_key(key: ItemKey) -> Option<String> {
    Some(match key {
        ItemKey::IntegerBpm => "BPM".into(),
        ItemKey::UnsyncLyrics => "LYRICS".into(),
        ItemKey::Year => "DATE".into(),
        ItemKey::EncoderSettings => "ENCODER".into(),
        ItemKey::Popularimeter => return None,
        key => key
            .map_key(TagType::VorbisComments)
            .map_or(format!("{key:?}"), Into::into)
            .to_ascii_uppercase(),
    })
}

fn add_tag(mut tag: Tag, metadata: &mut Metadata) {
    for item in tag.items() {
        let Some(name) = name_of_key(item.key()) else {
            metadata.lose("the rating");
            continue;
        };
        match item.value() {
            ItemValue::Text(text) | ItemValue::Locator(text) => metadata.add_field(&name, text),
            ItemValue::Binary(_) => metadata.lose(format!("the tag {name}")),
        }
    }
    while tag.picture_count() > 0 {
        metadata.pictures.push(tag.remove_picture(0));
    }
}

pub fn add_mp4_tags(mut file: impl Read + Seek, metadata: &mut Metadata) {
    let read = || Mp4File::read_from(&mut file, only_tags()).ok();
    let Some(tags) = guarded(read).flatten().map(|mut file| file.remove_ilst()) else {
        return metadata.lose("damaged tags");
    };
    let (rest, mut known) = tags.unwrap_or_default().split_tag();
    // MP4 does not say what a picture shows, and players take the first for the front cover.
    if let Some(mut cover) = (known.picture_count() > 0).then(|| known.remove_picture(0)) {
        cover.set_pic_type(lofty::picture::PictureType::CoverFront);
        metadata.pictures.push(cover);
    }
    add_tag(known, metadata);
    for atom in &*rest {
        let name = match atom.ident() {
            AtomIdent::Fourcc([b't', b'm', b'p', b'o']) => "BPM".into(),
            AtomIdent::Fourcc(id) => text(id).replace('©', ""),
            AtomIdent::Freeform { name, .. } => name.to_string(),
        };
        for data in atom.data() {
            match data {
                AtomData::UTF8(text) | AtomData::UTF16(text) => metadata.add_field(&name, text),
                AtomData::SignedInteger(0)
                | AtomData::UnsignedInteger(0)
                | AtomData::Bool(false) => {}
                AtomData::SignedInteger(n) => metadata.add_field(&name, &n.to_string()),
                AtomData::UnsignedInteger(n) => metadata.add_field(&name, &n.to_string()),
                AtomData::Bool(true) => metadata.add_field(&name, "1"),
                _ if name == "Encoding Params" => {}
                _ => metadata.lose(format!("the tag {name}")),
            }
        }
    }
}

/// `tag` is a whole APE or ID3v1 tag, which is a stray wherever it is found.
pub fn add_trailing_tag(tag: &[u8], metadata: &mut Metadata) {
    // `lofty` looks for these behind sound, so something stands in for it. An empty ID3v1 tag
    // follows APE, or the "TAG" in APE's own mark could be taken for one.
    let is_ape = !tag.starts_with(b"TAG");
    let ending = if is_ape { [&b"TAG"[..], &[0; 125]].concat() } else { Vec::new() };
    let mut file = Cursor::new([&[1; 64], tag, &ending].concat());
    let Some(Ok(mut file)) = guarded(|| MpegFile::read_from(&mut file, only_tags())) else {
        return metadata.lose("damaged tags");
    };
    if let Some(tag) = file.remove_ape() {
        metadata.add_stray_fields(|stray| add_ape(tag, stray));
    } else if let Some(mut tag) = file.remove_id3v1().filter(|_| !is_ape) {
        // `lofty` has taken each byte for the letter of that number.
        for text in [&mut tag.title, &mut tag.artist, &mut tag.album, &mut tag.comment]
            .into_iter()
            .flatten()
        {
            *text =
                windows_1252(&Vec::from_iter(text.trim_end().chars().map(|letter| letter as u8)));
        }
        metadata.add_stray_fields(|stray| add_tag(tag.into(), stray));
    }
}

fn add_ape(tag: ApeTag, metadata: &mut Metadata) {
    let (rest, known) = tag.split_tag();
    add_tag(known, metadata);
    for item in &*rest {
        match item.value() {
            ItemValue::Text(text) | ItemValue::Locator(text) => {
                metadata.add_field(item.key(), text)
            }
            ItemValue::Binary(bytes) => match Picture::from_ape_bytes(item.key(), bytes) {
                Ok(picture) if item.key().starts_with("Cover Art") => {
                    metadata.pictures.push(picture)
                }
                _ => metadata.lose(format!("the tag {}", item.key())),
            },
        }
    }
}
