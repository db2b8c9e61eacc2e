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

/// Text up to its first zero, in UTF-8 or else Latin-1.
pub fn text(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    let latin_1 = |_| bytes.iter().copied().map(char::from).collect();
    str::from_utf8(bytes).map_or_else(latin_1, Into::into)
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
