//! ID3v2, which is also how WAV and AIFF hold a cover and any tag that they have no chunk for.

use super::fields::{add_tag, only_tags};
use super::stale::is_stale_field;
use super::store::{Field, Metadata};
use crate::files::bytes::ByteOrder::Little;
use crate::files::bytes::text;
use crate::files::guarded::guarded;
use crate::files::riff::chunk_bytes;
use lofty::TextEncoding;
use lofty::config::{ParsingMode, WriteOptions};
use lofty::file::AudioFile;
use lofty::id3::v2::{Frame, FrameId, Id3v2Tag, Id3v2Version, TextInformationFrame};
use lofty::iff::wav::WavFile;
use lofty::picture::Picture;
use lofty::tag::{ItemKey, SplitTag, Tag, TagExt, TagType};
use std::io::{Cursor, Write};

/// A tag without its stale frames.
#[derive(Default)]
pub struct Id3 {
    tag: Id3v2Tag,
    /// The bytes that were read, for as long as they say the same.
    original: Option<Vec<u8>>,
}

impl Id3 {
    /// Takes the ID3 tags out of `metadata`, as one.
    pub fn take_from(metadata: &mut Metadata) -> Self {
        let mut merged = Self::default();
        for bytes in std::mem::take(&mut metadata.id3) {
            let whole = parse(&bytes, ParsingMode::BestAttempt);
            let is_whole = whole.is_some();
            if !is_whole {
                metadata.lose("what is damaged of the ID3 tag");
            }
            let Some(mut tag) = whole.or_else(|| parse(&bytes, ParsingMode::Relaxed)) else {
                continue;
            };
            let frames = tag.len();
            tag.retain(|frame| !is_stale(frame));
            if merged.tag.is_empty() {
                merged = Self { original: (is_whole && tag.len() == frames).then_some(bytes), tag };
            } else {
                tag.into_iter().for_each(|frame| merged.insert(frame));
            }
        }
        merged
    }

    /// Its texts alone.
    pub fn fields(&self) -> Vec<Field> {
        let mut texts = Id3v2Tag::new();
        let is_text = |frame: &&Frame| frame.id_str().starts_with('T') || frame.id_str() == "COMM";
        (&self.tag).into_iter().filter(is_text).for_each(|frame| _ = texts.insert(frame.clone()));
        let mut metadata = Metadata::default();
        Self { tag: texts, original: None }.add_to(&mut metadata);
        metadata.fields
    }

    pub fn add_to(self, metadata: &mut Metadata) {
        let (rest, known) = self.tag.split_tag();
        add_tag(known, metadata);
        for frame in &*rest {
            let mut add = |name: &str, texts: &str| {
                texts.split('\0').for_each(|text| metadata.add_field(name, text));
            };
            match frame {
                Frame::UserText(frame) => add(&frame.description, &frame.content),
                Frame::UserUrl(frame) => add("WEBSITE", &frame.content),
                Frame::Text(text) => match frame.id_str() {
                    "TRCK" => add("TRACKNUMBER", &text.value),
                    "TPOS" => add("DISCNUMBER", &text.value),
                    id => add(id, &text.value),
                },
                Frame::KeyValue(people) => {
                    people.key_value_pairs.iter().for_each(|(role, name)| add(role, name));
                }
                Frame::Chapter(_) | Frame::TableOfContents(_) => metadata.lose("chapters"),
                _ => metadata.lose(format!("the ID3 frame {}", frame.id_str())),
            }
        }
    }

    /// Each goes into the frame made for it, or else under its own name.
    pub fn add_fields(&mut self, fields: &[Field]) {
        let mut by_name = std::collections::BTreeMap::<&str, Vec<&str>>::new();
        fields.iter().for_each(|(name, text)| by_name.entry(name).or_default().push(text));
        for (id, number, total) in
            [("TRCK", "TRACKNUMBER", "TRACKTOTAL"), ("TPOS", "DISCNUMBER", "DISCTOTAL")]
        {
            if by_name.get(number).is_some_and(|texts| texts.len() == 1) {
                let parts = [number, total].into_iter().flat_map(|name| by_name.remove(name));
                let pair = parts.flatten().collect::<Vec<_>>().join("/");
                let id = FrameId::Valid(id.into());
                self.insert(Frame::Text(TextInformationFrame::new(id, TextEncoding::UTF8, pair)));
            }
        }
        for (name, texts) in by_name {
            let text = texts.join("\0");
            let is_free = |frame: &Frame| {
                matches!(frame, Frame::UserText(_)) || self.tag.get(frame.id()).is_none()
            };
            match frame_for(name, &text).filter(is_free) {
                Some(frame) => self.insert(frame),
                None => (_, self.original) = (self.tag.insert_user_text(name.into(), text), None),
            }
        }
    }

    pub fn add_picture(&mut self, mut picture: Picture) {
        // Pictures of one type need a description each, or one would replace another.
        let is_twin = |frame: &Frame| matches!(frame, Frame::Picture(other) if other.picture.description() == picture.description() && other.picture.pic_type() == picture.pic_type());
        if (&self.tag).into_iter().any(is_twin) {
            let description = picture.description().unwrap_or("picture");
            picture.set_description(Some(format!("{description} {}", self.tag.len())));
        }
        (_, self.original) = (self.tag.insert_picture(picture), None);
    }

    /// No bytes if the tag is empty. Frames that cannot be written count as lost in `metadata`.
    pub fn into_bytes(self, metadata: &mut Metadata) -> Vec<u8> {
        let is_older = self.tag.original_version() != Id3v2Version::V4;
        let options = WriteOptions::new().preferred_padding(0).use_id3v23(is_older);
        let dump = |tag: &Id3v2Tag| {
            let mut bytes = Vec::new();
            guarded(|| tag.dump_to(&mut bytes, options))?.ok().map(|()| bytes)
        };
        let original = self.original.filter(|_| !self.tag.is_empty());
        original.or_else(|| dump(&self.tag)).unwrap_or_else(|| {
            let mut kept = Id3v2Tag::new();
            for frame in self.tag {
                let mut alone = Id3v2Tag::new();
                alone.insert(frame.clone());
                match dump(&alone) {
                    Some(_) => _ = kept.insert(frame),
                    None => metadata.lose(format!("the ID3 frame {}", frame.id_str())),
                }
            }
            dump(&kept).unwrap_or_default()
        })
    }

    fn insert(&mut self, frame: Frame<'static>) {
        (_, self.original) = (self.tag.insert(frame), None);
    }
}

fn parse(tag: &[u8], mode: ParsingMode) -> Option<Id3v2Tag> {
    // `lofty` reads a tag only out of a file, so it gets the smallest that can hold one.
    let mut file = chunk_bytes(Little, b"RIFF", b"WAVEid3 ");
    file[4..8].copy_from_slice(&(tag.len() as u32 + 12).to_le_bytes());
    file.write_all(&(tag.len() as u32).to_le_bytes()).and(file.write_all(tag)).ok()?;
    file.resize(file.len().next_multiple_of(2), 0);
    guarded(|| WavFile::read_from(&mut Cursor::new(file), only_tags().parsing_mode(mode)))?
        .ok()?
        .remove_id3v2()
}

fn frame_for(name: &str, text: &str) -> Option<Frame<'static>> {
    let key = match ItemKey::from_key(TagType::VorbisComments, name)? {
        ItemKey::Bpm => ItemKey::IntegerBpm,
        ItemKey::Lyrics => ItemKey::UnsyncLyrics,
        ItemKey::Popularimeter => return None,
        key => key,
    };
    // These frames are shared between names.
    key.map_key(TagType::Id3v2).filter(|id| !["TIPL", "TRCK", "TPOS"].contains(id))?;
    let mut tag = Tag::new(TagType::Id3v2);
    // The frames for prose hold one text each.
    let is_prose = matches!(key, ItemKey::Comment | ItemKey::UnsyncLyrics);
    tag.insert_text(key, if is_prose { text.replace('\0', "\n") } else { text.into() });
    guarded(|| Id3v2Tag::from(tag).into_iter().next())?
}

fn is_stale(frame: &Frame) -> bool {
    let is_stale_name = |name: &str| is_stale_field(&name.to_ascii_uppercase());
    match frame {
        Frame::UserText(frame) => is_stale_name(&frame.description),
        Frame::Comment(frame) => is_stale_name(&frame.description),
        Frame::Private(frame) => ["PeakValue", "AverageLevel"].contains(&&*frame.owner),
        // An object's description follows its encoding, type and file name.
        Frame::Binary(object) if frame.id_str() == "GEOB" => {
            let description =
                object.data.get(1..).and_then(|data| data.split(|&byte| byte == 0).nth(2));
            description
                .map(text)
                .is_some_and(|name| is_stale_name(&name) || name == "Serato Autotags")
        }
        // Gains, and places in the old file's bytes.
        _ => ["RVA2", "RVAD", "RGAD", "XRVA", "MLLT", "ASPI", "SEEK", "TSIZ", "TFLT"]
            .contains(&frame.id_str()),
    }
}
