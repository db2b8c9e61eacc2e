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

#[derive(Default)]
pub struct Metadata {
    pub chunks: Vec<Chunk>,
    /// Whole ID3v2 tags.
    pub id3: Vec<Vec<u8>>,
    pub fields: Vec<Field>,
    pub pictures: Vec<Picture>,
    /// What is not carried over, as the warning names it.
    pub lost: Vec<String>,
    bytes: u64,
}

impl Metadata {
    /// Whether `bytes` more may be held. If not, `name` counts as lost.
    pub fn admits(&mut self, bytes: u64, name: &str) -> bool {
        let total = self.bytes.saturating_add(bytes).saturating_add(OVERHEAD_BYTES);
        match total <= MOST_BYTES {
            true => self.bytes = total,
            false => self.lose(format!("{name} (past the {} MB that are kept)", MOST_BYTES >> 20)),
        }
        total <= MOST_BYTES
    }

    pub fn add_field(&mut self, name: &str, text: &str) {
        // The text itself was admitted with the bytes that it was read from.
        if !text.is_empty() && self.admits(0, "tags") {
            self.fields.push((name.to_ascii_uppercase(), text.into()));
        }
    }

    pub fn lose(&mut self, name: impl Into<String>) {
        let name = if self.lost.len() < MOST_LOSSES_NAMED { name.into() } else { "more".into() };
        if !self.lost.contains(&name) {
            self.lost.push(name);
        }
    }
}
