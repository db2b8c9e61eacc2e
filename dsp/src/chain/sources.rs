//! What a wet path reads.

use crate::realtime::delay_line::DelayLine;
use crate::stages::Stage;
use crate::stages::crossover::Crossover;

#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub inputs: &'a [DelayLine],
    pub crossover: &'a Crossover,
    /// The bands are this many frames later than the inputs.
    pub latency: usize,
}

impl<'a> Sources<'a> {
    /// The current chunk of a band. A single band is the input.
    #[inline(always)]
    pub fn band(self, channel: usize, band: usize) -> &'a [f32] {
        self.crossover.band(channel, band).unwrap_or(&self.inputs[channel]).delayed(0)
    }

    /// What the bands that are heard add up to, from `delay` frames before the chunk.
    #[inline(always)]
    pub fn sum(self, channel: usize, solo: Option<usize>, delay: usize) -> &'a [f32] {
        match solo.and_then(|band| self.crossover.band(channel, band)) {
            Some(band) => band.delayed(delay),
            None => self.inputs[channel].delayed(self.latency + delay),
        }
    }

    /// Up to this level, that sum is exact.
    #[inline(always)]
    pub fn linear_range(self) -> Option<f32> {
        self.crossover.linear_range()
    }
}
