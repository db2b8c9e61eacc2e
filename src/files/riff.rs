//! What reading and writing WAV have in common.

pub const PCM: u16 = 1;
pub const FLOAT: u16 = 3;
pub const A_LAW: u16 = 6;
pub const MU_LAW: u16 = 7;
pub const EXTENSIBLE: u16 = 0xfffe;

/// What follows the format tag in an extensible header's GUID.
pub const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71];
pub const B_FORMAT_GUID_TAIL: [u8; 14] =
    [0, 0, 0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];

/// A size that is not known, or that RF64 keeps in its `ds64` chunk.
pub const UNKNOWN_SIZE: u32 = u32::MAX;

/// Where FLAC keeps a layout that is not its default.
pub const SPEAKERS_TAG: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

pub struct Chunk {
    pub id: [u8; 4],
    pub body: Vec<u8>,
}

impl Chunk {
    /// Loudness figures in the chunk are marked as unset, since a render makes them wrong.
    pub fn new(id: [u8; 4], mut body: Vec<u8>) -> Self {
        const BEXT_VERSION: usize = 346;
        if &id == b"bext"
            && body.get(BEXT_VERSION).is_some_and(|&version| version >= 2)
            && let Some(loudness) = body.get_mut(412..422)
        {
            loudness.as_chunks_mut().0.fill(i16::MAX.to_le_bytes());
        }
        Self { id, body }
    }

    /// Whether the chunk places the sound in time, as a list of tags does not.
    pub fn holds_positions(&self) -> bool {
        [b"bext", b"cue ", b"smpl"].contains(&&self.id)
    }
}

/// A chunk as it lies in a file.
pub fn chunk_bytes(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}
