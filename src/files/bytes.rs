//! Numbers and text as files store them.

#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Of up to eight bytes.
    #[inline]
    pub fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }

    /// The number in `count` bytes from `at`, if they are there.
    pub fn field(self, bytes: &[u8], at: usize, count: usize) -> Option<u64> {
        Some(self.number(bytes.get(at..)?.get(..count)?))
    }
}

/// Text up to its first zero.
pub fn text(bytes: &[u8]) -> String {
    utf_8_or_windows_1252(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

pub fn utf_8_or_windows_1252(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes), Into::into)
}

/// What text that claims to be Latin-1 is written in. It has signs where Latin-1 has controls.
pub fn windows_1252(bytes: &[u8]) -> String {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let sign = |byte: u8| FROM_0X80.chars().nth(byte.checked_sub(0x80)?.into());
    bytes.iter().map(|&byte| sign(byte).unwrap_or(byte.into())).collect()
}

pub fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}

/// The low `width` bytes of each, the lowest first, which is what FLAC's checksum is taken over.
pub fn packed_integers(integers: &[i32], width: usize) -> Vec<u8> {
    // Each is written whole, and its spare bytes are overwritten by the next.
    let mut bytes = vec![0; integers.len() * width + 4];
    for (index, integer) in integers.iter().enumerate() {
        bytes[index * width..][..4].copy_from_slice(&integer.to_le_bytes());
    }
    bytes.truncate(integers.len() * width);
    bytes
}
