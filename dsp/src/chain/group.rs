//! The channels that go through a wet path together.

use core::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Channel(usize),
    /// Between the two matrices, channel 0 holds the mid and channel 1 the side.
    MidSide,
}

impl Group {
    #[inline(always)]
    pub fn channels(self) -> Range<usize> {
        match self {
            Self::Channel(channel) => channel..channel + 1,
            Self::MidSide => 0..2,
        }
    }

    #[inline(always)]
    pub fn is_side(self, channel: usize) -> bool {
        self == Self::MidSide && channel == 1
    }
}

/// Replaces two signals with their sum and their difference, times `gain`. At 0.5 that takes left
/// and right to mid and side, and at 1 back.
#[inline(always)]
pub fn matrix(first: &mut [f32], second: &mut [f32], gain: f32) {
    for (a, b) in first.iter_mut().zip(second) {
        (*a, *b) = (gain * (*a + *b), gain * (*a - *b));
    }
}
