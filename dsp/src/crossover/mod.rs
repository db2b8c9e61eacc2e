//! Splits each channel into bands that fall by 24 dB an octave and add up flat.

mod linear;
mod minimum;

use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::Path;
use crate::realtime::{frames_in, warped};
use crate::settings::{MOST_BANDS, MOST_SPLITS, Phase, Settings};
use alloc::{boxed::Box, vec};
use linear::Linear;
use minimum::Minimum;

/// Longer than the linear filters, whose response a faster move would tear.
const GLIDE_MS: f64 = 80.0;

pub struct Crossover {
    sample_rate: f64,
    phase: Phase,
    /// How many of `splits` are in use.
    count: usize,
    /// As [`warped`] frequencies.
    splits: [Ramp; MOST_SPLITS],
    /// Whether the splits have changed since the linear filters were last tuned.
    is_detuned: bool,
    linear: Linear,
    minimum: Box<[Minimum]>,
    /// By channel, the lowest band first.
    bands: Box<[[DelayLine; MOST_BANDS]]>,
}

impl Crossover {
    /// One that takes at most `budget` frames, and whose bands can be read `history` frames late.
    pub fn new(sample_rate: f64, channels: usize, budget: usize, history: usize) -> Self {
        Self {
            sample_rate,
            phase: Phase::Linear,
            count: 0,
            splits: [(); MOST_SPLITS]
                .map(|()| Ramp::new(Slope::Exponential, frames_in(GLIDE_MS, sample_rate))),
            is_detuned: true,
            linear: Linear::new(channels, budget),
            minimum: vec![Minimum::default(); channels].into(),
            bands: vec![[(); MOST_BANDS].map(|()| DelayLine::new(history)); channels].into(),
        }
    }

    /// The same whatever the splits are.
    pub fn latency(&self, phase: Phase, bands: u32) -> usize {
        if phase == Phase::Linear && bands > 1 { self.linear.latency() } else { 0 }
    }

    /// Begins from silence.
    pub fn start(&mut self, settings: &Settings) {
        (self.phase, self.count) = (settings.phase, settings.bands as usize - 1);
        for (split, hz) in self.splits.iter_mut().zip(settings.splits_hz) {
            split.jump(warped(hz, self.sample_rate, 1));
        }
        self.is_detuned = true;
        if self.count > 0 {
            self.linear.clear();
            self.minimum.fill(Minimum::default());
            self.bands.as_flattened_mut().iter_mut().for_each(DelayLine::clear);
        }
    }

    /// Glides to the splits of `settings`.
    pub fn aim(&mut self, settings: &Settings) {
        for (split, hz) in self.splits[..self.count].iter_mut().zip(settings.splits_hz) {
            split.aim(warped(hz, self.sample_rate, 1));
        }
    }

    /// A chunk must not be longer than this.
    pub fn frames_to_next_turn(&self) -> usize {
        self.splits[..self.count].iter().map(Ramp::frames_to_next_turn).fold(usize::MAX, usize::min)
    }

    /// Begins a chunk of `frames`.
    pub fn glide(&mut self, frames: usize) {
        for split in &mut self.splits[..self.count] {
            self.is_detuned |= !split.is_settled();
            split.advance(frames);
        }
    }

    /// Splits the current chunk of `inputs`.
    pub fn process(&mut self, path: Path, inputs: &[DelayLine], frames: usize) {
        let splits = &self.splits[..self.count];
        if splits.is_empty() {
            return;
        }
        if self.phase == Phase::Linear && core::mem::take(&mut self.is_detuned) {
            self.linear.tune(path, splits);
        }
        for (channel, (input, bands)) in inputs.iter().zip(&mut self.bands).enumerate() {
            let bands = &mut bands[..=splits.len()];
            match self.phase {
                Phase::Linear => self.linear.process(path, channel, input, bands, frames),
                Phase::Minimum => self.minimum[channel].process(splits, input, bands, frames),
            }
        }
    }

    /// A band of a channel, if there is more than one.
    pub fn band(&self, channel: usize, band: usize) -> Option<&DelayLine> {
        (self.count > 0).then(|| &self.bands[channel][band])
    }

    /// Ends a chunk.
    pub fn advance(&mut self, frames: usize) {
        if self.count > 0 {
            self.bands.as_flattened_mut().iter_mut().for_each(|band| band.advance(frames));
        }
    }
}
