//! Splits each channel into bands that fall by 24 dB an octave and add up flat.

mod linear;
mod minimum;

use super::detail::Detail;
use super::guard::PeakGuard;
use super::oversampling::Oversampling;
use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::BOUND_MARGIN;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::*;
use crate::settings::{MOST_BANDS, MOST_SPLITS, Phase};
use alloc::{boxed::Box, vec};
use linear::Linear;
use minimum::Minimum;

/// Longer than the linear filters, whose response a faster move would tear.
const GLIDE_MS: f64 = 80.0;
/// The latency with bands. The crossover gets what is left of it, but never less than its least.
const LONGEST_LATENCY_MS: f64 = 35.0;
const LEAST_LATENCY_MS: f64 = 16.0;

pub struct Crossover {
    phase: Phase,
    /// This many of `splits` are in use.
    count: usize,
    /// This many signals are being split.
    signals: usize,
    splits: [Ramp; MOST_SPLITS],
    /// The splits have moved since the linear filters were last tuned.
    is_detuned: bool,
    linear: Linear,
    minimum: Box<[Minimum]>,
    /// Each signal's bands, the lowest first. Mask's corrections are signals beside the channels.
    bands: Box<[[DelayLine; MOST_BANDS]]>,
}

impl Crossover {
    /// The sum of the bands is read from the input, so that must have this history.
    pub fn input_history(context: &Context) -> usize {
        Self::latency(context, Layout::LONGEST) + wet_latency(context) + BOUND_MARGIN
    }

    /// Splits the current chunk of `inputs`.
    pub fn process(&mut self, isa: Isa, inputs: &[DelayLine], frames: usize) {
        let splits = &self.splits[..self.count];
        if splits.is_empty() {
            return;
        }
        self.signals = inputs.len();
        if self.phase == Phase::Linear && self.is_detuned {
            self.linear.tune(isa, splits);
            self.is_detuned = !splits.iter().all(Ramp::is_settled);
        }
        for (channel, (input, bands)) in inputs.iter().zip(&mut self.bands).enumerate() {
            let bands = &mut bands[..=splits.len()];
            match self.phase {
                Phase::Linear => self.linear.process(isa, channel, input, bands, frames),
                Phase::Minimum => self.minimum[channel].process(splits, input, bands, frames),
            }
        }
    }

    /// A band of a channel, if there is more than one.
    #[inline(always)]
    pub fn band(&self, channel: usize, band: usize) -> Option<&DelayLine> {
        (self.count > 0).then(|| &self.bands[channel][band])
    }
}

impl Stage for Crossover {
    fn new(context: &Context, channels: usize) -> Self {
        let signals = 2 * channels;
        let ramp = || Ramp::new(Slope::Exponential, context.frames_in(GLIDE_MS));
        // A soloed band is also the dry signal, which is read as late as the wet one comes out.
        let line = DelayLine::new(wet_latency(context) + BOUND_MARGIN);
        Self {
            phase: Phase::Linear,
            count: 0,
            signals: 0,
            splits: [(); MOST_SPLITS].map(|()| ramp()),
            is_detuned: true,
            linear: Linear::new(signals, budget(context)),
            minimum: vec![Minimum::default(); signals].into(),
            bands: vec![[(); MOST_BANDS].map(|()| line.clone()); signals].into(),
        }
    }

    /// It is the same whatever the splits are.
    fn latency(context: &Context, Layout { phase, bands, .. }: Layout) -> usize {
        if phase == Phase::Linear && bands > 1 { Linear::latency(budget(context)) } else { 0 }
    }

    fn history(context: &Context, _: Switches) -> usize {
        2 * Linear::latency(budget(context))
    }

    /// In minimum phase the bands add up to an allpass, and not to the input.
    fn linear_range(&self) -> Option<f32> {
        ANY_LEVEL.filter(|_| self.count == 0 || self.phase == Phase::Linear)
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        (self.phase, self.count) = (controls.layout.phase, controls.layout.bands - 1);
        self.splits.iter_mut().zip(controls.splits).for_each(|(ramp, split)| ramp.jump(split));
        self.is_detuned = true;
        if self.count > 0 {
            self.linear.clear();
            self.minimum.fill(Minimum::default());
            self.bands.as_flattened_mut().iter_mut().for_each(DelayLine::clear);
        }
    }

    fn set(&mut self, controls: &Controls) {
        self.ramps().zip(controls.splits).for_each(|(ramp, split)| ramp.aim(split));
        self.is_detuned |= !self.splits[..self.count].iter().all(Ramp::is_settled);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        self.splits[..self.count].iter_mut()
    }

    #[inline(always)]
    fn end_chunk(&mut self, frames: usize) {
        if self.count > 0 {
            for bands in &mut self.bands[..self.signals] {
                bands[..=self.count].iter_mut().for_each(|band| band.advance(frames));
            }
        }
    }
}

/// The most frames that the linear filters may take. They set the sound of saved settings, so a
/// stage that is added to the chain does not count here.
fn budget(context: &Context) -> usize {
    let others = wet_latency(context) + PeakGuard::latency(context, Layout::LONGEST);
    let left = context.frames_in(LONGEST_LATENCY_MS).saturating_sub(others);
    left.max(context.frames_in(LEAST_LATENCY_MS))
}

fn wet_latency(context: &Context) -> usize {
    Detail::latency(context, Layout::LONGEST) + Oversampling::latency(context, Layout::LONGEST)
}
