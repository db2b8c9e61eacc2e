//! A delay line whose past and present are one slice, so that filters read it with plain loads.

use super::CHUNK;
use super::simd::*;
use alloc::{boxed::Box, vec};

/// Stale but finite samples on each side of a line, for a filter that is filled up with zeros.
pub const MARGIN: usize = 24;

#[derive(Clone)]
pub struct DelayLine {
    samples: Box<[f32]>,
    /// It can be read up to this many frames before the current chunk.
    history: usize,
    /// Where the current chunk starts. It slides, so short chunks seldom have to move the past.
    now: usize,
}

impl DelayLine {
    pub fn new(history: usize) -> Self {
        // The room to slide in grows with the past that has to be moved at its end.
        let room = MOST_LANES + (2 * CHUNK).max(history / 2);
        let samples = vec![0.0; MARGIN + history + CHUNK + room + MARGIN].into();
        Self { samples, history, now: MARGIN + history }
    }

    /// The room for the current chunk.
    #[inline(always)]
    pub fn chunk_mut(&mut self) -> &mut [f32] {
        &mut self.samples[self.now..self.now + CHUNK]
    }

    /// From `delay` frames before the current chunk to the end of its room.
    #[inline(always)]
    pub fn delayed(&self, delay: usize) -> &[f32] {
        &self.samples[self.start(delay)..self.now + CHUNK]
    }

    /// The same with a [`MARGIN`] on each side.
    #[inline(always)]
    pub fn with_margins(&self, delay: usize) -> &[f32] {
        &self.samples[self.start(delay) - MARGIN..self.now + CHUNK + MARGIN]
    }

    /// Makes the first `frames` of the current chunk the past.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames;
        if self.now + CHUNK + MARGIN > self.samples.len() {
            // Starting on a cache line, whole vectors are quicker to load and to store.
            let earliest = MARGIN + self.history;
            let now = earliest
                + self.samples[earliest..].as_ptr().align_offset(4 * MOST_LANES) % MOST_LANES;
            self.samples.copy_within(self.now - self.history..self.now, now - self.history);
            self.now = now;
        }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// Before the history lie stale samples, which would pass for sound. Written like this, asking
    /// for them overflows, which fails a test and costs a release nothing.
    #[inline(always)]
    fn start(&self, delay: usize) -> usize {
        (self.now - self.history) + (self.history - delay)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[should_panic = "overflow"]
    fn a_read_before_the_history_fails() {
        let mut line = super::DelayLine::new(10);
        line.advance(100);
        line.delayed(std::hint::black_box(11));
    }
}
