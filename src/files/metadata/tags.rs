//! All the tags of a file as one set, in which each name has one source.
//!
//! The file's own ID3 tag comes first, since it has the fullest texts. Then come the format's other
//! tags, and then the strays. A value that loses to an earlier one, and says something else, is named.

use super::id3::{Frame, Id3};
use super::stale::{Changes, refresh_field, refresh_frame};
use super::store::{Field, Metadata, Stray};
use lofty::picture::Picture;
use std::collections::HashMap;

/// A text at least this long may be a longer one, cut to fit ID3v1.
const CUT_LETTERS: usize = 27;

pub struct Tags {
    id3: Id3,
    /// The fields and pictures that are not in frames, and what is lost.
    rest: Metadata,
    /// The texts of every name that has found its source.
    settled: HashMap<String, Vec<String>>,
    changes: Changes,
}

impl Tags {
    /// `in_chunks` are the fields of the chunks that are carried as they are.
    pub fn of(metadata: &Metadata, in_chunks: &[Field], changes: Changes) -> Self {
        let (id3, rest, settled) = Default::default();
        let mut tags = Self { id3, rest, settled, changes };
        metadata.id3.iter().for_each(|bytes| tags.add_id3(bytes, true));
        tags.settle(in_chunks);
        tags.add_fields(&metadata.fields);
        metadata.pictures.iter().for_each(|picture| tags.add_picture(picture.clone()));
        for stray in &metadata.strays {
            match stray {
                Stray::Id3(bytes) => tags.add_id3(bytes, false),
                Stray::Fields(fields) => tags.add_fields(fields),
            }
        }
        tags
    }

    /// Those that are text, from frames or not.
    pub fn fields(&self) -> Vec<Field> {
        let fresh = |field: &Field| refresh_field(field, Changes::default());
        self.id3.fields().iter().filter_map(fresh).chain(self.rest.fields.clone()).collect()
    }

    /// As fields and pictures alone.
    pub fn into_plain(mut self) -> Metadata {
        self.rest.fields = self.fields();
        let later_pictures = std::mem::take(&mut self.rest.pictures);
        for frame in self.id3.frames.into_iter().filter(|frame| frame.fields().is_none()) {
            match frame.picture() {
                Some(picture) => self.rest.pictures.push(picture),
                None => self.rest.lose(frame.name()),
            }
        }
        self.rest.pictures.extend(later_pictures);
        self.rest
    }

    /// As one ID3 tag, and the names of what is lost.
    pub fn into_id3(mut self) -> (Id3, Vec<String>) {
        self.id3.add_fields(&self.rest.fields);
        self.rest.pictures.into_iter().for_each(|picture| self.id3.add_picture(&picture));
        (self.id3, self.rest.lost)
    }

    fn add_id3(&mut self, bytes: &[u8], is_own: bool) {
        let mut tag = Id3::parse(bytes, &mut self.rest);
        for frame in std::mem::take(&mut tag.frames) {
            let (fresh, is_same) = refresh_frame(frame, tag.version, self.changes);
            tag.frames.extend(fresh);
            tag.is_as_read &= is_same;
        }
        if is_own {
            self.settle(&tag.fields());
            self.id3 = tag;
            return;
        }
        let fields = tag.fields();
        self.name_overruled(&fields);
        // The day and the time of version 3 belong to its year.
        let is_settled = |name: &str| {
            self.settled.contains_key(if ["TDAT", "TIME"].contains(&name) { "DATE" } else { name })
        };
        let (mut kept, mut parts) = (Vec::<Frame>::new(), Vec::new());
        for frame in tag.frames {
            match frame.fields() {
                Some(own) if own.iter().any(|field| is_settled(&field.0)) => {
                    parts.extend(own.into_iter().filter(|field| !is_settled(&field.0)));
                }
                _ => kept.push(frame),
            }
        }
        self.rest.fields.extend(parts);
        self.settle(&fields);
        for frame in kept {
            if let Some(picture) = frame.picture() {
                self.add_picture(picture);
            } else if !self.id3.frames.contains(&frame) {
                let is_first = self.id3.frames.is_empty();
                self.id3.version = tag.version.max(if is_first { 0 } else { self.id3.version });
                self.id3.push(frame);
            }
        }
    }

    fn add_fields(&mut self, fields: &[Field]) {
        let mut fields: Vec<Field> =
            fields.iter().filter_map(|field| refresh_field(field, self.changes)).collect();
        fields.dedup();
        self.name_overruled(&fields);
        fields.retain(|(name, _)| !self.settled.contains_key(name));
        self.settle(&fields);
        self.rest.fields.extend(fields);
    }

    fn add_picture(&mut self, picture: Picture) {
        let is_in_frame = self
            .id3
            .frames
            .iter()
            .any(|frame| frame.id == "APIC" && frame.body.ends_with(picture.data()));
        let is_twin = |other: &Picture| {
            (other.pic_type(), other.data()) == (picture.pic_type(), picture.data())
        };
        if !is_in_frame && !self.rest.pictures.iter().any(is_twin) {
            self.rest.pictures.push(picture);
        }
    }

    /// Names that are settled already stay as they are.
    fn settle(&mut self, fields: &[Field]) {
        let new: Vec<&Field> =
            fields.iter().filter(|field| !self.settled.contains_key(&field.0)).collect();
        for (name, text) in new {
            self.settled.entry(name.clone()).or_default().push(text.clone());
        }
    }

    fn name_overruled(&mut self, fields: &[Field]) {
        for (name, text) in
            fields.iter().filter_map(|field| refresh_field(field, Changes::default()))
        {
            if self.settled.get(&name).is_some_and(|texts| !is_implied(&name, &text, texts)) {
                self.rest.lose(format!("the other {name:.40} \"{text:.40}\""));
            }
        }
    }
}

/// Whether `text` says nothing that the `winners` do not, being at most joined, cut or padded.
fn is_implied(name: &str, text: &str, winners: &[String]) -> bool {
    fn parts(text: &str) -> impl Iterator<Item = &str> {
        text.split([';', '/', '\n']).map(|part| part.trim().trim_start_matches('0'))
    }
    let may_be_cut = name == "DATE" || text.chars().count() >= CUT_LETTERS;
    // A number's total may have a field of its own.
    let said = if name.ends_with("NUMBER") { 1 } else { usize::MAX };
    may_be_cut && winners.iter().any(|winner| winner.starts_with(text))
        || parts(text)
            .take(said)
            .all(|part| winners.iter().flat_map(|winner| parts(winner)).any(|known| known == part))
}
