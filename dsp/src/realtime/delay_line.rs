//! A delay line whose past and present are one slice, so that filters read it with plain loads.

use super::CHUNK;
use super::simd::LANES;
use alloc::{boxed::Box, vec};

/// Stale but finite samples on each side of a line, for a filter that is filled up with zeros.
pub const MARGIN: usize = 24;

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
        let room = LANES + (2 * CHUNK).max(longest_delay / 2);
        let samples = vec![0.0; MARGIN + longest_delay + CHUNK + room + MARGIN].into();
        Self { samples, longest_delay, now: MARGIN + longest_delay }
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

    /// The same with a [`MARGIN`] on each side.
    #[inline(always)]
    pub fn with_margins(&self, delay: usize) -> &[f32] {
        &self.samples[self.now - delay - MARGIN..self.now + CHUNK + MARGIN]
    }

    /// Makes the first `frames` of the current chunk the past.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames;
        if self.now + CHUNK + MARGIN > self.samples.len() {
            // Starting on a cache line, whole vectors are quicker to load and to store.
            let earliest = MARGIN + self.longest_delay;
            let now = earliest + self.samples[earliest..].as_ptr().align_offset(4 * LANES) % LANES;
            self.samples
                .copy_within(self.now - self.longest_delay..self.now, now - self.longest_delay);
            self.now = now;
        }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }
}
