//! A hard clip behind the curves, since bands, mid/side and tilt can each leave their sum over the
//! ceiling again.
//!
//! It works at the top rate, before any filter. A second oversampler would add its latency, and
//! would mix what the first leaves above the passband back into it, at -41 dB.

use super::Stage;
use super::shaper::Shaper;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};

pub struct LastClip {
    pub is_on: bool,
    /// Bias lowers the curve's whole output by this, frame by frame, as a share of the ceiling.
    offsets: Block,
}

impl LastClip {
    /// Takes over where bias has moved the curve, for the first `frames` of the chunk.
    pub fn follow(&mut self, isa: Isa, shaper: &Shaper, frames: usize) {
        if self.is_on {
            shaper.bias_offsets(isa, &mut self.offsets, frames);
        }
    }

    /// The clip for the vector at `frame`.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, frame: usize) -> Clip<S> {
        // The bounds widen with the curve's, so that what one curve lets through is left alone.
        let offset = load(simd, &self.offsets, frame);
        let (low, high) = (-offset.max(0.0) - 1.0, -offset.min(0.0) + 1.0);
        Clip { low, high, lowest: splat(simd, 0.0), highest: splat(simd, 0.0) }
    }
}

/// Clips the steps of one vector of frames, and remembers how far they went.
pub struct Clip<S: Simd> {
    low: Floats<S>,
    high: Floats<S>,
    lowest: Floats<S>,
    highest: Floats<S>,
}

impl<S: Simd> Clip<S> {
    #[inline(always)]
    pub fn next(&mut self, step: Floats<S>) -> Floats<S> {
        (self.lowest, self.highest) = (self.lowest.min(step), self.highest.max(step));
        limit(step, self.low, self.high)
    }

    /// Clips the left and the right of all the steps of `mid` and `side`.
    #[inline(always)]
    pub fn left_and_right(&mut self, simd: S, mid: &mut [f32], side: &mut [f32]) {
        for (mid, side) in mid.chunks_exact_mut(lanes(simd)).zip(side.chunks_exact_mut(lanes(simd)))
        {
            let left = self.next(load(simd, mid, 0) + load(simd, side, 0));
            let right = self.next(load(simd, mid, 0) - load(simd, side, 0));
            store((left + right) * 0.5, mid, 0);
            store((left - right) * 0.5, side, 0);
        }
    }

    /// Each frame's peak so far, as a multiple of its bound.
    #[inline(always)]
    pub fn peak(&self) -> Floats<S> {
        (self.lowest / self.low).max(self.highest / self.high)
    }
}

impl Stage for LastClip {
    fn new(_: &Context, _: usize) -> Self {
        Self { is_on: false, offsets: [0.0; CHUNK] }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(_: &Context, _: Switches) -> usize {
        0
    }

    fn linear_range(&self) -> Option<f32> {
        Some(1.0)
    }

    fn reset(&mut self, _: &Context, Controls { layout, switches, .. }: &Controls) {
        self.is_on = layout.bands > 1 || switches.is_mid_side || switches.is_tilted;
    }

    fn set(&mut self, _: &Controls) {}

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        core::iter::empty()
    }
}
