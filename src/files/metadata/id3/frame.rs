//! One frame, and the ways in which frames spell their texts.

use crate::files::bytes::{utf_8_or_windows_1252, windows_1252};

const LATIN_1: u8 = 0;
const UTF_16: u8 = 1;
const UTF_16_BIG_ENDIAN: u8 = 2;
const UTF_8: u8 = 3;
const BYTE_ORDER_MARK: u16 = 0xfeff;

/// Its body is plain: not unsynchronised, compressed or prefixed.
#[derive(Clone, PartialEq)]
pub struct Frame {
    pub id: String,
    pub body: Vec<u8>,
}

impl Frame {
    /// `fixed` goes between the encoding and the texts. Before version 4 there is no UTF-8.
    pub fn of_texts(id: &str, fixed: &[u8], texts: &[&str], version: u8) -> Self {
        let (encoding, spelt) = match texts.join("\0") {
            joined if joined.is_ascii() => (LATIN_1, joined.into_bytes()),
            joined if version >= 4 => (UTF_8, joined.into_bytes()),
            _ => {
                let marked = format!("\u{feff}{}", texts.join("\0\u{feff}"));
                (UTF_16, marked.encode_utf16().flat_map(u16::to_le_bytes).collect())
            }
        };
        Self { id: id.into(), body: [&[encoding], fixed, &spelt].concat() }
    }

    /// The texts that follow the encoding and `fixed_bytes` more.
    pub fn texts(&self, fixed_bytes: usize) -> Option<Vec<String>> {
        let spelt = self.body.get(1 + fixed_bytes..)?;
        let joined = match self.body[0] {
            LATIN_1 => windows_1252(spelt),
            UTF_16 => from_utf_16(spelt, false),
            UTF_16_BIG_ENDIAN => from_utf_16(spelt, true),
            UTF_8 => utf_8_or_windows_1252(spelt),
            _ => return None,
        };
        Some(joined.split('\0').map(Into::into).collect())
    }
}

/// Each text in a frame may have a byte order mark of its own.
fn from_utf_16(bytes: &[u8], mut is_big_endian: bool) -> String {
    let units = bytes.as_chunks().0.iter().filter_map(|&pair| {
        let unit = if is_big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) };
        is_big_endian ^= unit == BYTE_ORDER_MARK.swap_bytes();
        (unit != BYTE_ORDER_MARK && unit != BYTE_ORDER_MARK.swap_bytes()).then_some(unit)
    });
    char::decode_utf16(units).map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
