//! Where evenly spaced frames lie. Its size is bounded, so that its room can be kept beforehand.

use super::frame::BLOCK_FRAMES;

const MOST_POINTS: usize = 100;
/// About ten seconds.
const FIRST_SPACING: u64 = 128;

pub struct SeekTable {
    /// The first sample, the offset from the first frame in bytes, and the length.
    points: Vec<(u64, u64, u16)>,
    /// In blocks.
    spacing: u64,
}

impl SeekTable {
    pub fn new() -> Self {
        Self { points: Vec::new(), spacing: FIRST_SPACING }
    }

    pub fn note(&mut self, block: u64, offset: u64, frames: usize) {
        if self.points.len() == MOST_POINTS {
            self.points = self.points.iter().copied().step_by(2).collect();
            self.spacing *= 2;
        }
        if block.is_multiple_of(self.spacing) {
            self.points.push((block * BLOCK_FRAMES as u64, offset, frames as u16));
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let bytes = |&(start, offset, frames): &(u64, u64, u16)| {
            [&start.to_be_bytes()[..], &offset.to_be_bytes(), &frames.to_be_bytes()].concat()
        };
        self.points.iter().flat_map(bytes).collect()
    }
}
