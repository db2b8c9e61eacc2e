//! Bits into bytes, the highest first.

#[derive(Default)]
pub struct Bits {
    bytes: Vec<u8>,
    /// Its low `waiting` bits, fewer than 32, are not in `bytes` yet.
    word: u64,
    waiting: u32,
}

impl Bits {
    /// `value` must fit in `count` bits, of which there may be 32.
    #[inline(always)]
    pub fn put(&mut self, count: u32, value: u32) {
        self.word = self.word << count | u64::from(value);
        self.waiting += count;
        if self.waiting >= 32 {
            self.waiting -= 32;
            self.bytes.extend_from_slice(&((self.word >> self.waiting) as u32).to_be_bytes());
        }
    }

    /// In two's complement, with at least one bit.
    pub fn put_signed(&mut self, count: u32, value: i32) {
        self.put(count, value as u32 & u32::MAX >> (32 - count));
    }

    /// So many zeros, and then `value` in `count` bits.
    #[inline(always)]
    pub fn put_after_zeros(&mut self, mut zeros: u32, count: u32, value: u32) {
        while zeros > 32 - count {
            let some = zeros.min(32);
            self.put(some, 0);
            zeros -= some;
        }
        self.put(zeros + count, value);
    }

    /// Fills the last byte with zeros, and returns all so far.
    pub fn aligned(&mut self) -> &[u8] {
        let last = (self.word << (32 - self.waiting)) as u32;
        let count = std::mem::take(&mut self.waiting).div_ceil(8) as usize;
        self.bytes.extend_from_slice(&last.to_be_bytes()[..count]);
        &self.bytes
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.waiting = 0;
    }
}
