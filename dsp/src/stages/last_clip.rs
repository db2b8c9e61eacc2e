//! A hard clip behind the curves, since bands, mid/side and tilt can each leave their sum over the
//! ceiling again.
//!
//! It works at the top rate, before any filter. A second oversampler would add its latency, and
//! would mix what the first leaves above the passband back into it, at -41 dB.

use super::Stage;
use super::shaper::Shaper;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::top::Step;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::{Floats, Isa, Simd, SimdBase, limit, load};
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

    /// Clips the vector at `frame`. With a `side`, `steps` is the mid, and left and right are what
    /// is clipped. Returns each frame's peak as a multiple of its bound.
    #[inline(always)]
    pub fn process<S: Simd>(
        &self,
        simd: S,
        frame: usize,
        steps: &mut [Step],
        side: Option<&mut [Step]>,
    ) -> Floats<S> {
        // The bounds widen with the curve's, so that what one curve lets through is left alone.
        let offset = load(simd, &self.offsets, frame);
        let (low, high) = (-offset.max(0.0) - 1.0, -offset.min(0.0) + 1.0);
        let (mut lowest, mut highest) = (Floats::splat(simd, 0.0), Floats::splat(simd, 0.0));
        if let Some(side) = side {
            for (mid, side) in steps.iter_mut().zip(side) {
                let (left, right) =
                    (mid.get(simd) + side.get(simd), mid.get(simd) - side.get(simd));
                (lowest, highest) = (lowest.min(left.min(right)), highest.max(left.max(right)));
                let (left, right) = (limit(left, low, high), limit(right, low, high));
                mid.set((left + right) * 0.5);
                side.set((left - right) * 0.5);
            }
        } else {
            for step in steps {
                let x = step.get(simd);
                (lowest, highest) = (lowest.min(x), highest.max(x));
                step.set(limit(x, low, high));
            }
        }
        (lowest / low).max(highest / high)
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
