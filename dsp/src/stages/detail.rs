//! Detail: takes each peak's excess out as a smooth bump, so that the treble on it is not chopped.
//!
//! The excess of each polarity is held for the look-ahead, then averaged over the look-ahead, so
//! the bump is at its full height when the peak arrives. A wave that goes from one ceiling to the
//! other within a millisecond has no bass to ride on, and bumps made from its samples would only
//! alias. So an excess counts only as far as it outweighs the opposite one just before it.

use super::Stage;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::route;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK, multiply};
use crate::settings::{MOST_BANDS, Phase};
use alloc::{boxed::Box, vec};
use core::ops::Range;

/// The first half-band delays the sound this long at 48 kHz, so it costs no latency there.
const LOOK_AHEAD_MS: f64 = 0.5;
const OPPOSITE_WEIGHT: f32 = 2.0;

pub struct Detail {
    /// The average's weights are a parabola, which leaves 4 dB less above 2 kHz than a triangle.
    weights: Box<[f32]>,
    amount: Ramp,
    /// Bias moves the levels at which the curve begins to clip, and so where an excess begins.
    bias: Ramp,
    band_mixes: [Ramp; MOST_BANDS],
    /// Each band gets the amount only as far as its curve is heard.
    band_amounts: [Block; MOST_BANDS],
    bands: Range<usize>,
    /// By channel and band.
    bumps: Box<[[Bump; MOST_BANDS]]>,
    /// An excess takes this many frames to leave every line of a [`Bump`].
    drain: usize,
    is_any_busy: bool,
}

impl Detail {
    /// Works out a band's bump, from its `samples`, the `gain` that takes them to the curve, and
    /// their `magnitudes` there.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        (isa, simd): (Isa, S),
        [channel, band]: [usize; 2],
        is_side: bool,
        (samples, gain, magnitudes): (&[f32], &Block, &Block),
        frames: usize,
    ) {
        let bump = &mut self.bumps[channel][band];
        // The side gets only the odd part of the curve, which bias does not move.
        let bias = if is_side { &[0.0; CHUNK] } else { self.bias.values() };
        if !self.amount.stays_at(0.0) {
            // A ramp never turns within a chunk.
            let nearest_bound = 1.0 - bias[0].abs().max(bias[frames - 1].abs());
            if peaks::above(simd, magnitudes, nearest_bound, frames) != 0 {
                bump.busy = self.drain;
            }
        }
        if bump.busy > 0 {
            self.is_any_busy = true;
            vectorized!(isa, simd => {
                bump.take_excess(simd, samples, [gain, bias, &self.band_amounts[band]], frames);
                bump.hold_and_smooth(simd, &self.weights, frames);
            });
        }
    }

    /// The bump that belongs to a band's input of `delay` frames ago. `None` is zero.
    #[inline(always)]
    pub fn bump(&self, [channel, band]: [usize; 2], delay: usize) -> Option<&[f32]> {
        let bump = &self.bumps[channel][band];
        (bump.busy > 0).then(|| bump.smooth.delayed(delay - (self.weights.len() - 1)))
    }

    /// What is left of a slow peak at the curve, when `mix` of that is heard.
    pub fn peak_left(&self, peak: f32, mix: f32) -> f32 {
        let bias = self.bias.target();
        peak - (peak - peak.clamp(-1.0 - bias, 1.0 - bias)) * self.amount.target() * mix
    }
}

impl Stage for Detail {
    fn new(context: &Context, channels: usize) -> Self {
        let look_ahead = context.frames_in(LOOK_AHEAD_MS);
        let weights = (0..=look_ahead).map(|tap| ((tap + 1) * (look_ahead + 1 - tap)) as f64);
        let total: f64 = weights.clone().sum();
        // Delta reads the bump as late as the oversampler's output.
        let latest = route::latency(&context.filters, Phase::Linear) + padding(context) + 1;
        Self {
            weights: weights.map(|weight| (weight / total) as f32).collect(),
            amount: context.share_ramp(),
            bias: context.share_ramp(),
            band_mixes: [(); MOST_BANDS].map(|()| context.share_ramp()),
            band_amounts: [[0.0; CHUNK]; MOST_BANDS],
            bands: 0..1,
            bumps: vec![[(); MOST_BANDS].map(|()| Bump::new(look_ahead, latest)); channels].into(),
            drain: CHUNK + 2 * look_ahead + latest,
            is_any_busy: false,
        }
    }

    fn latency(context: &Context, layout: Layout) -> usize {
        if layout.phase == Phase::Linear { padding(context) } else { 0 }
    }

    /// A bump goes on this long after its peak.
    fn history(context: &Context, _: Switches) -> usize {
        context.frames_in(LOOK_AHEAD_MS)
    }

    fn linear_range(&self) -> Option<f32> {
        Some(1.0 - self.bias.target().abs())
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.amount.jump(controls.detail);
        self.bias.jump(controls.bias);
        self.bands = controls.heard_bands();
        for band in self.bands.clone() {
            self.band_mixes[band].jump(controls.band_mixes[band]);
            self.bumps.iter_mut().for_each(|bumps| bumps[band].clear());
        }
    }

    fn set(&mut self, controls: &Controls) {
        self.amount.aim(controls.detail);
        self.bias.aim(controls.bias);
        for band in self.bands.clone() {
            self.band_mixes[band].aim(controls.band_mixes[band]);
        }
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.amount, &mut self.bias]
            .into_iter()
            .chain(&mut self.band_mixes[self.bands.clone()])
    }

    fn follow_ramps(&mut self, _: &Context, frames: usize) {
        for band in self.bands.clone() {
            let amounts = &mut self.band_amounts[band][..frames];
            multiply(self.amount.values(), self.band_mixes[band].values(), amounts);
        }
    }

    #[inline(always)]
    fn end_chunk(&mut self, frames: usize) {
        if core::mem::take(&mut self.is_any_busy) {
            for bumps in &mut self.bumps {
                bumps[self.bands.clone()].iter_mut().for_each(|bump| bump.advance(frames));
            }
        }
    }
}

/// The frames of look-ahead that the first half-band's delay does not cover: none up to 48 kHz.
fn padding(context: &Context) -> usize {
    context.frames_in(LOOK_AHEAD_MS).saturating_sub(context.filters.fir[0].len())
}

/// One band's way from excess to bump. Its lines stand still while they hold only zeros.
#[derive(Clone)]
struct Bump {
    excess: DelayLine,
    held_above: DelayLine,
    held_below: DelayLine,
    net: DelayLine,
    smooth: DelayLine,
    /// The last excess needs this many more frames to leave the lines.
    busy: usize,
}

impl Bump {
    fn new(look_ahead: usize, history: usize) -> Self {
        let [excess, held_above, held_below, net] = [(); 4].map(|()| DelayLine::new(look_ahead));
        Self { excess, held_above, held_below, net, smooth: DelayLine::new(history), busy: 0 }
    }

    fn clear(&mut self) {
        self.lines().into_iter().for_each(DelayLine::clear);
        self.busy = 0;
    }

    #[inline(always)]
    fn take_excess<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        [gain, bias, amount]: [&Block; 3],
        frames: usize,
    ) {
        for frame in vector_starts(simd, frames) {
            let (x, bias) = (load(simd, samples, frame), load(simd, bias, frame));
            let ceiling = load(simd, gain, frame).recip();
            let (low, high) = ((-bias - 1.0) * ceiling, (-bias + 1.0) * ceiling);
            let excess = (x - limit(x, low, high)) * load(simd, amount, frame);
            store(excess, self.excess.chunk_mut(), frame);
        }
    }

    #[inline(always)]
    fn hold_and_smooth<S: Simd>(&mut self, simd: S, weights: &[f32], frames: usize) {
        let (span, zero) = (weights.len() - 1, splat(simd, 0.0));
        for frame in vector_starts(simd, frames) {
            let (mut highest, mut lowest) = (zero, zero);
            let excesses = &self.excess.delayed(span)[frame..][..span + lanes(simd)];
            for excess in excesses.windows(lanes(simd)) {
                let excess = load(simd, excess, 0);
                (highest, lowest) = (highest.max(excess), lowest.min(excess));
            }
            store(highest, self.held_above.chunk_mut(), frame);
            store(-lowest, self.held_below.chunk_mut(), frame);
        }
        for frame in vector_starts(simd, frames) {
            let above = load(simd, self.held_above.delayed(0), frame);
            let below = load(simd, self.held_below.delayed(0), frame);
            let lately_above = above.max(load(simd, self.held_above.delayed(span), frame));
            let lately_below = below.max(load(simd, self.held_below.delayed(span), frame));
            let above = lately_below.mul_add(-OPPOSITE_WEIGHT, above).max(0.0);
            let below = lately_above.mul_add(-OPPOSITE_WEIGHT, below).max(0.0);
            store(above - below, self.net.chunk_mut(), frame);
        }
        for frame in vector_starts(simd, frames) {
            let mut sum = zero;
            let nets = self.net.delayed(span)[frame..].windows(lanes(simd));
            for (&weight, net) in weights.iter().zip(nets) {
                sum = load(simd, net, 0).mul_add(weight, sum);
            }
            store(sum, self.smooth.chunk_mut(), frame);
        }
    }

    fn advance(&mut self, frames: usize) {
        if self.busy > 0 {
            self.lines().into_iter().for_each(|line| line.advance(frames));
            self.busy = self.busy.saturating_sub(frames);
        }
    }

    fn lines(&mut self) -> [&mut DelayLine; 5] {
        let Self { excess, held_above, held_below, net, smooth, busy: _ } = self;
        [excess, held_above, held_below, net, smooth]
    }
}
