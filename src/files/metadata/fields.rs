//! Tags that `lofty` has read, as fields.

use super::store::Metadata;
use crate::files::bytes::text;
use crate::files::guarded::guarded;
use lofty::config::ParseOptions;
use lofty::file::AudioFile;
use lofty::mp4::{AtomData, AtomIdent, Mp4File};
use lofty::mpeg::MpegFile;
use lofty::picture::Picture;
use lofty::tag::{ItemKey, ItemValue, SplitTag, Tag, TagType};
use std::io::{Cursor, Read, Seek};

pub fn only_tags() -> ParseOptions {
    ParseOptions::new().read_properties(false)
}

pub fn add_tag(mut tag: Tag, metadata: &mut Metadata) {
    for item in tag.items() {
        let name = match item.key() {
            ItemKey::IntegerBpm => "BPM".into(),
            ItemKey::UnsyncLyrics => "LYRICS".into(),
            ItemKey::Year => "DATE".into(),
            ItemKey::EncoderSettings => "ENCODER".into(),
            // Each program has a scale of its own.
            ItemKey::Popularimeter => {
                metadata.lose("the rating");
                continue;
            }
            key => key.map_key(TagType::VorbisComments).map_or(format!("{key:?}"), Into::into),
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

/// `tail` is the end of an MP3, with an APE tag, an ID3v1 tag or both.
pub fn add_trailing_tags(tail: &[u8], metadata: &mut Metadata) {
    // `lofty` looks for these behind sound, so something stands in for it.
    let mut file = Cursor::new([&[1; 64], tail].concat());
    let Some(Ok(mut file)) = guarded(|| MpegFile::read_from(&mut file, only_tags())) else {
        return metadata.lose("damaged tags");
    };
    if let Some(ape) = file.remove_ape() {
        let (rest, known) = ape.split_tag();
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
    // Its texts are cut at 30 letters, so it only fills gaps.
    let mut short = Metadata::default();
    file.remove_id3v1().into_iter().for_each(|tag| add_tag(tag.into(), &mut short));
    short.fields.retain(|(name, _)| metadata.fields.iter().all(|field| field.0 != *name));
    metadata.fields.extend(short.fields);
}
