//! The formats that are a header and then chunks, and how each writes a chunk's name and size.

use crate::files::bytes::ByteOrder::{self, Big, Little};
use crate::files::metadata::Family;

/// Wave64 names a chunk by a GUID. With these endings, it starts with WAV's name for the same.
const WAVE64_ENDINGS: [&[u8]; 2] = [
    b"\xf3\xac\xd3\x11\x8c\xd1\x00\xc0\x4f\x8e\xdb\x8a",
    b"\x2f\x91\xcf\x11\xa5\xd6\x28\xdb\x04\xc1\x00\x00",
];
/// Stands for Wave64's own chunks, which are its markers and its summary.
pub const WAVE64_OWN: [u8; 4] = *b"w64?";

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Wav,
    Wave64,
    Aiff,
    Caf,
}

impl Dialect {
    pub fn family(self) -> Family {
        match self {
            Self::Wav | Self::Wave64 => Family::Wav,
            Self::Aiff => Family::Aiff,
            Self::Caf => Family::Caf,
        }
    }

    pub fn order(self) -> ByteOrder {
        if self.family() == Family::Wav { Little } else { Big }
    }

    pub fn file_header_bytes(self) -> u64 {
        match self {
            Self::Wav | Self::Aiff => 12,
            Self::Wave64 => 40,
            Self::Caf => 8,
        }
    }

    pub fn chunk_header_bytes(self) -> usize {
        match self {
            Self::Wav | Self::Aiff => 8,
            Self::Wave64 => 24,
            Self::Caf => 12,
        }
    }

    /// What a chunk's size is rounded up to.
    pub fn alignment(self) -> u64 {
        match self {
            Self::Wav | Self::Aiff => 2,
            Self::Wave64 => 8,
            Self::Caf => 1,
        }
    }

    pub fn sound_id(self) -> &'static [u8; 4] {
        if self == Self::Aiff { b"SSND" } else { b"data" }
    }

    /// The chunks that say how to read the sound.
    pub fn describing_ids(self) -> &'static [&'static [u8; 4]] {
        match self {
            Self::Wav | Self::Wave64 => &[b"fmt ", b"ds64", b"fact"],
            Self::Aiff => &[b"COMM", b"CHAN"],
            Self::Caf => &[b"desc", b"chan", b"kuki", b"pakt"],
        }
    }

    /// The id, and the size of the body, if `bytes` start with what could be a chunk's header.
    pub fn parse_header(self, bytes: &[u8]) -> Option<([u8; 4], u64)> {
        let (id, rest) = bytes.get(..self.chunk_header_bytes())?.split_first_chunk()?;
        if self == Self::Wave64 {
            let id = if WAVE64_ENDINGS.contains(&&rest[..12]) { *id } else { WAVE64_OWN };
            // A writer that could not go back leaves the sound's size at 0.
            let size = Little.number(&rest[12..]).checked_sub(24);
            return size.or((id == *b"data").then_some(u64::MAX)).map(|size| (id, size));
        }
        // AIFF's copyright chunk can start with a sign from beyond ASCII.
        let is_name =
            !id[0].is_ascii_control() && id[1..].iter().all(|byte| (b' '..=b'~').contains(byte));
        is_name.then(|| (*id, self.order().number(rest)))
    }
}
