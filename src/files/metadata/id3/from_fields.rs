//! Fields and pictures, as frames.

use super::frame::Frame;
use super::tag::Id3;
use super::to_fields::{COUNTS, DESCRIBED_COMMENT, is_text_id};
use crate::files::metadata::store::Field;
use lofty::picture::{MimeType, Picture};
use lofty::tag::{ItemKey, TagType};
use std::collections::BTreeMap;

const UNKNOWN_LANGUAGE: &[u8] = b"XXX";

impl Id3 {
    /// Each goes into the frame made for it, or else under its own name.
    pub fn add_fields(&mut self, fields: &[Field]) {
        let mut by_name = BTreeMap::<&str, Vec<&str>>::new();
        fields.iter().for_each(|(name, text)| by_name.entry(name).or_default().push(text));
        for (id, number, total) in COUNTS {
            let counts = [number, total].map(|name| by_name.get(name).map_or(0, Vec::len));
            if matches!(counts, [1, 0 | 1]) && !self.has(id) {
                let parts = [number, total].into_iter().flat_map(|name| by_name.remove(name));
                let pair = parts.flatten().collect::<Vec<_>>().join("/");
                self.push(Frame::of_texts(id, &[], &[&pair], self.version));
            }
        }
        by_name.into_iter().for_each(|(name, texts)| self.push(self.frame_for(name, &texts)));
    }

    pub fn add_picture(&mut self, picture: &Picture) {
        // Readers keep one picture of each description.
        let mut description = picture.description().unwrap_or_default().to_owned();
        let mut others = self.frames.iter().filter_map(Frame::picture);
        if others.any(|other| other.description().unwrap_or_default() == description) {
            description = format!("{description} {}", self.frames.len()).trim().into();
        }
        let media_type = picture.mime_type().map_or("image/", MimeType::as_str);
        let fixed = [media_type.as_bytes(), &[0, picture.pic_type().as_u8()]].concat();
        let mut frame =
            Frame::of_texts("APIC", &fixed, &[&format!("{description}\0")], self.version);
        frame.body.extend(picture.data());
        self.push(frame);
    }

    pub fn push(&mut self, frame: Frame) {
        self.frames.push(frame);
        self.is_as_read = false;
    }

    fn has(&self, id: &str) -> bool {
        self.frames.iter().any(|frame| frame.id == id)
    }

    fn frame_for(&self, name: &str, texts: &[&str]) -> Frame {
        // The frames for prose hold one text each.
        let prose = |id: &str, description: &str| {
            Frame::of_texts(id, UNKNOWN_LANGUAGE, &[description, &texts.join("\n")], self.version)
        };
        let own = |description: &str| {
            Frame::of_texts("TXXX", &[], &[&[description], texts].concat(), self.version)
        };
        let key = match ItemKey::from_key(TagType::VorbisComments, name) {
            _ if let Some(description) = name.strip_prefix(DESCRIBED_COMMENT) => {
                return prose("COMM", description);
            }
            Some(ItemKey::Comment) => return prose("COMM", ""),
            Some(ItemKey::Lyrics | ItemKey::UnsyncLyrics) if !self.has("USLT") => {
                return prose("USLT", "");
            }
            Some(ItemKey::Bpm) => Some(ItemKey::IntegerBpm),
            key => key,
        };
        match key.and_then(|key| key.map_key(TagType::Id3v2)) {
            Some(description) if description.len() != 4 => own(description),
            Some(id) if let Some(id) = self.free_text_id(id, texts) => {
                Frame::of_texts(id, &[], texts, self.version)
            }
            _ => own(name),
        }
    }

    /// The id that these texts can have in this tag, if it is neither taken nor shared between names.
    fn free_text_id<'a>(&self, id: &'a str, texts: &[&str]) -> Option<&'a str> {
        let is_shared = id == "TIPL" || id == "TMCL" || COUNTS.iter().any(|count| count.0 == id);
        // Readers throw away a date that they cannot parse.
        let is_date = ["TDRC", "TDOR", "TDRL", "TDEN", "TDTG"].contains(&id);
        let id = match (id, texts) {
            _ if is_date && !texts.iter().all(|text| is_time_stamp(text)) => return None,
            ("TDRC", [year]) if self.version == 3 && year.len() == 4 => "TYER",
            _ => id,
        };
        (is_text_id(id) && !is_shared && !self.has(id)).then_some(id)
    }
}

fn is_time_stamp(text: &str) -> bool {
    let shape = text.replace(|letter: char| letter.is_ascii_digit(), "0");
    text.len() % 3 == 1 && text.len() >= 4 && "0000-00-00T00:00:00".starts_with(&shape)
}
