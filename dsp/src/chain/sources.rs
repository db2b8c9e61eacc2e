//! What a wet path reads. Every `delay` counts from the current chunk of the bands.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::{Block, CHUNK};
use crate::stages::Stage;
use crate::stages::crossover::Crossover;

#[derive(Clone, Copy)]
pub struct Sources<'a> {
    /// These are the engine's inputs.
    pub inputs: &'a [DelayLine],
    /// The crossover splits these: the inputs, or else Mask's outputs.
    pub signals: &'a [DelayLine],
    pub crossover: &'a Crossover,
    /// The signals are this many frames later than the inputs.
    pub mask_latency: usize,
    /// The bands are this many frames later than the signals.
    pub crossover_latency: usize,
}

impl<'a> Sources<'a> {
    /// The current chunk of a band. A single band is the whole signal.
    #[inline(always)]
    pub fn band(self, channel: usize, band: usize) -> &'a [f32] {
        self.crossover.band(channel, band).unwrap_or(&self.signals[channel]).delayed(0)
    }

    /// What the bands that are heard add up to.
    #[inline(always)]
    pub fn sum(self, channel: usize, solo: Option<usize>, delay: usize) -> &'a [f32] {
        match solo.and_then(|band| self.crossover.band(channel, band)) {
            Some(band) => band.delayed(delay),
            None => self.signals[channel].delayed(self.crossover_latency + delay),
        }
    }

    /// Up to this level, that sum is exact.
    #[inline(always)]
    pub fn linear_range(self) -> Option<f32> {
        self.crossover.linear_range()
    }

    /// What Mask has taken out of that sum, if it is on.
    #[inline(always)]
    pub fn correction(
        self,
        channel: usize,
        solo: Option<usize>,
        delay: usize,
    ) -> Option<&'a [f32]> {
        (self.mask_latency > 0).then(|| self.sum(self.inputs.len() + channel, solo, delay))
    }

    /// The sum as it would be without Mask. A soloed band is put together in `room`.
    #[inline(always)]
    pub fn dry<'r>(
        self,
        channel: usize,
        solo: Option<usize>,
        delay: usize,
        room: &'r mut Block,
    ) -> &'r [f32]
    where
        'a: 'r,
    {
        let sum = self.sum(channel, solo, delay);
        match (self.correction(channel, solo, delay), solo) {
            (None, _) => sum,
            (Some(_), None) => {
                self.inputs[channel].delayed(self.mask_latency + self.crossover_latency + delay)
            }
            (Some(correction), Some(_)) => {
                (0..CHUNK).for_each(|frame| room[frame] = sum[frame] + correction[frame]);
                room
            }
        }
    }
}
