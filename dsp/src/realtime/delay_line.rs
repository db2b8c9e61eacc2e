//! A delay line whose past and present are one slice, so that filters read it with plain loads.

use super::CHUNK;
use alloc::{boxed::Box, vec};

#[derive(Clone)]
pub struct DelayLine {
    samples: Box<[f32]>,
    longest_delay: usize,
    /// Where the current chunk starts. It slides, so short chunks seldom have to move the past.
    now: usize,
}

impl DelayLine {
    pub fn new(longest_delay: usize) -> Self {
        // The room to slide in grows with the past that has to be moved at its end.
        let samples = vec![0.0; longest_delay + CHUNK + (2 * CHUNK).max(longest_delay / 2)].into();
        Self { samples, longest_delay, now: longest_delay }
    }

    /// The room for the current chunk.
    #[inline(always)]
    pub fn chunk_mut(&mut self) -> &mut [f32] {
        &mut self.samples[self.now..self.now + CHUNK]
    }

    /// From `delay` frames before the current chunk to the end of its room.
    #[inline(always)]
    pub fn delayed(&self, delay: usize) -> &[f32] {
        &self.samples[self.now - delay..self.now + CHUNK]
    }

    /// Makes the first `frames` of the current chunk the past.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames;
        if self.now + CHUNK > self.samples.len() {
            self.samples.copy_within(self.now - self.longest_delay..self.now, 0);
            self.now = self.longest_delay;
        }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }
}
