//! A file's metadata, as it was read.

use lofty::picture::Picture;

/// All that is held of one file, so that memory stays small.
const MOST_BYTES: u64 = 8 << 20;
/// What holding an item costs besides its body.
const OVERHEAD_BYTES: u64 = 256;
const MOST_LOSSES_NAMED: usize = 20;

/// The kind of file that a chunk means something in.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Wav,
    Aiff,
    Caf,
    Flac,
}

pub struct Chunk {
    pub family: Family,
    /// For a FLAC block, its type and then zeros.
    pub id: [u8; 4],
    pub body: Vec<u8>,
}

impl Chunk {
    pub fn flac_block(kind: u8, body: Vec<u8>) -> Self {
        Self { family: Family::Flac, id: [kind, 0, 0, 0], body }
    }
}

/// A name in the manner of Vorbis comments, and its text.
pub type Field = (String, String);

/// A tag that is not the format's own, or not the first of its kind.
pub enum Stray {
    Id3(Vec<u8>),
    Fields(Vec<Field>),
}

#[derive(Default)]
pub struct Metadata {
    pub chunks: Vec<Chunk>,
    /// A whole ID3v2 tag, where the format has a place for one.
    pub id3: Option<Vec<u8>>,
    pub fields: Vec<Field>,
    pub pictures: Vec<Picture>,
    /// They only fill gaps, the earlier first.
    pub strays: Vec<Stray>,
    /// What is not carried over, as the warning names it.
    pub lost: Vec<String>,
    bytes: u64,
}

impl Metadata {
    /// Whether `bytes` more could be held. If not, `name` counts as lost.
    pub fn has_room(&mut self, bytes: u64, name: &str) -> bool {
        let has_room = bytes.saturating_add(self.bytes + OVERHEAD_BYTES) <= MOST_BYTES;
        if !has_room {
            self.lose(format!("{name} (past the {} MB that are kept)", MOST_BYTES >> 20));
        }
        has_room
    }

    /// Like [`has_room`](Self::has_room), and takes that room.
    pub fn admits(&mut self, bytes: u64, name: &str) -> bool {
        let has_room = self.has_room(bytes, name);
        self.bytes += if has_room { bytes + OVERHEAD_BYTES } else { 0 };
        has_room
    }

    /// Zeros part one value from the next.
    pub fn add_field(&mut self, name: &str, texts: &str) {
        for text in texts.split('\0').filter(|text| !text.is_empty()) {
            // The text itself was admitted with the bytes that it was read from.
            if self.admits(0, "tags") {
                self.fields.push((name.to_ascii_uppercase(), text.into()));
            }
        }
    }

    /// The fields that `add` adds become a stray.
    pub fn add_stray_fields(&mut self, add: impl FnOnce(&mut Self)) {
        let own = self.fields.len();
        add(self);
        if self.fields.len() > own {
            self.strays.push(Stray::Fields(self.fields.split_off(own)));
        }
    }

    /// The first is the file's own.
    pub fn add_id3(&mut self, tag: Vec<u8>) {
        match self.id3 {
            None => self.id3 = Some(tag),
            Some(_) => self.strays.push(Stray::Id3(tag)),
        }
    }

    /// Takes in what was found later in the same file.
    pub fn append(&mut self, later: Self) {
        later.id3.into_iter().for_each(|tag| self.add_id3(tag));
        self.chunks.extend(later.chunks);
        self.fields.extend(later.fields);
        self.pictures.extend(later.pictures);
        self.strays.extend(later.strays);
        later.lost.into_iter().for_each(|name| self.lose(name));
    }

    pub fn has_tags(&self) -> bool {
        self.id3.is_some() || self.fields.len() + self.pictures.len() + self.strays.len() > 0
    }

    pub fn lose(&mut self, name: impl Into<String>) {
        let name = name.into();
        let has_room = self.lost.len() < MOST_LOSSES_NAMED || self.lost.contains(&name);
        let name = if has_room { name } else { "more".into() };
        if !self.lost.contains(&name) {
            self.lost.push(name);
        }
    }
}
