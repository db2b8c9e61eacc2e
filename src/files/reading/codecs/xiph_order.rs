//! The channel order of Vorbis and Opus, which have the centre second and the LFE last.

use crate::files::speakers::Layout;

pub struct XiphOrder {
    pub layout: Layout,
    /// Which of their channels each of WAV's is.
    pub sources: Vec<usize>,
}

impl XiphOrder {
    pub fn of(channels: usize) -> Self {
        let (mask, moved): (u32, &[usize]) = match channels {
            3 => (0x7, &[0, 2, 1]),
            4 => (0x33, &[]),
            5 => (0x37, &[0, 2, 1]),
            6 => (0x3f, &[0, 2, 1, 5, 3, 4]),
            7 => (0x70f, &[0, 2, 1, 6, 5, 3, 4]),
            8 => (0x63f, &[0, 2, 1, 7, 5, 6, 3, 4]),
            _ => (0, &[]),
        };
        let sources = moved.iter().copied().chain(moved.len()..channels).collect();
        Self { layout: Layout::of_mask(mask), sources }
    }
}
