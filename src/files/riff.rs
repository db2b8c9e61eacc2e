//! What reading and writing WAV have in common.

use super::bytes::ByteOrder;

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

/// A chunk as it lies in a file. AIFF has the same form, in the other byte order.
pub fn chunk_bytes(order: ByteOrder, id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&chunk_header(order, id, body.len() as u32), body, &[0][..body.len() % 2]].concat()
}

pub fn chunk_header(order: ByteOrder, id: &[u8; 4], size: u32) -> Vec<u8> {
    [*id, if order == ByteOrder::Big { size.to_be_bytes() } else { size.to_le_bytes() }].concat()
}
