//! Loudness after ITU-R BS.1770, and its range, in the same memory at any length.
//!
//! It is our own because `ebur128` takes longer than the engine, and in bounded memory rounds to
//! 0.1 LU. The tests hold it to that crate.

use super::histogram::Histogram;
use crate::files::speakers::Speaker::*;
use crate::files::spec::Spec;
use std::f64::consts::PI;

/// Below this the treble shelf does not fit in the band.
const LEAST_RATE: u32 = 8_000;
const SURROUND_WEIGHT: f64 = 1.41;
/// A gating block is 400 ms long, and one starts every 100 ms.
const STEPS_PER_BLOCK: usize = 4;
/// The range is taken over stretches of 3 s.
const STEPS_PER_SHORT_TERM: usize = 30;

pub struct LoudnessMeter {
    channels: Vec<Channel>,
    shelf: Biquad,
    high_pass: Biquad,
    step_frames: usize,
    frames_in_step: usize,
    /// The power of the last steps, the oldest first.
    steps: Vec<f64>,
    pub blocks: Histogram,
    short_terms: Histogram,
}

#[derive(Default)]
struct Channel {
    weight: f64,
    shelf: [f64; 2],
    high_pass: [f64; 2],
    energy: f64,
}

impl LoudnessMeter {
    pub fn new(spec: &Spec) -> Self {
        let speakers = spec.layout.speakers(spec.channels);
        let has_sides = speakers.contains(&Some(SideLeft));
        let weight = |speaker| match speaker {
            _ if spec.rate < LEAST_RATE => 0.0,
            Some(Lfe) => 0.0,
            Some(BackLeft | BackRight) if !has_sides => SURROUND_WEIGHT,
            Some(SideLeft | SideRight) => SURROUND_WEIGHT,
            _ => 1.0,
        };
        let channel = |speaker| Channel { weight: weight(speaker), ..Channel::default() };
        let rate = f64::from(spec.rate.max(LEAST_RATE));
        Self {
            channels: speakers.into_iter().map(channel).collect(),
            shelf: Biquad::treble_shelf(rate),
            high_pass: Biquad::high_pass(rate),
            step_frames: (rate / 10.0).round() as usize,
            frames_in_step: 0,
            steps: Vec::new(),
            blocks: Histogram::new(),
            short_terms: Histogram::new(),
        }
    }

    pub fn add(&mut self, interleaved: &[f64]) {
        let (shelf, high_pass) = (self.shelf, self.high_pass);
        for frame in interleaved.chunks_exact(self.channels.len()) {
            for (channel, &sample) in self.channels.iter_mut().zip(frame) {
                let shelved = shelf.filter(&mut channel.shelf, sample);
                let weighted = high_pass.filter(&mut channel.high_pass, shelved);
                channel.energy += weighted * weighted;
            }
            self.frames_in_step += 1;
            if self.frames_in_step == self.step_frames {
                self.close_step();
            }
        }
    }

    /// Minus infinity if no whole block passed the gate.
    pub fn lufs(&self) -> f64 {
        self.blocks.gated_lufs()
    }

    /// `None` if no whole stretch of 3 s passed the gate.
    pub fn range_lu(&self) -> Option<f64> {
        self.short_terms.range_lu()
    }

    fn close_step(&mut self) {
        let weigh = |channel: &mut Channel| channel.weight * std::mem::take(&mut channel.energy);
        let energy: f64 = self.channels.iter_mut().map(weigh).sum();
        self.steps.push(energy / std::mem::take(&mut self.frames_in_step) as f64);
        for (steps, histogram) in
            [(STEPS_PER_BLOCK, &mut self.blocks), (STEPS_PER_SHORT_TERM, &mut self.short_terms)]
        {
            if let Some(last) = self.steps.rchunks_exact(steps).next() {
                histogram.add(last.iter().sum::<f64>() / steps as f64);
            }
        }
        if self.steps.len() == STEPS_PER_SHORT_TERM {
            self.steps.remove(0);
        }
    }
}

/// The standard prints its two filters for 48 kHz. These are their analogue forms, for any rate.
#[derive(Clone, Copy)]
struct Biquad {
    zeros: [f64; 3],
    poles: [f64; 2],
}

impl Biquad {
    fn treble_shelf(rate: f64) -> Self {
        let (k, q) = ((PI * 1_681.974_451 / rate).tan(), 0.707_175_237);
        let gain = 10_f64.powf(3.999_843_854 / 20.0);
        let middle = gain.powf(0.499_666_774) * k / q;
        let zeros = [gain + middle + k * k, 2.0 * (k * k - gain), gain - middle + k * k];
        Self { zeros: zeros.map(|zero| zero / (1.0 + k / q + k * k)), poles: Self::poles(k, q) }
    }

    fn high_pass(rate: f64) -> Self {
        let (k, q) = ((PI * 38.135_470_876 / rate).tan(), 0.500_327_037);
        Self { zeros: [1.0, -2.0, 1.0], poles: Self::poles(k, q) }
    }

    fn poles(k: f64, q: f64) -> [f64; 2] {
        [2.0 * (k * k - 1.0), 1.0 - k / q + k * k].map(|pole| pole / (1.0 + k / q + k * k))
    }

    #[inline(always)]
    fn filter(&self, state: &mut [f64; 2], input: f64) -> f64 {
        // In silence the state would decay into denormals, which are slow.
        const KEEP_AWAKE: f64 = 1e-30;
        let output = self.zeros[0] * input + state[0];
        state[0] = self.zeros[1] * input + state[1] - self.poles[0] * output;
        state[1] = self.zeros[2] * input + KEEP_AWAKE - self.poles[1] * output;
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::speakers::Layout;
    use crate::files::spec::Depth;
    use ebur128::{EbuR128, Mode};

    #[test]
    fn it_agrees_with_ebur128_through_both_gates() {
        for (rate, channels) in [(8_000, 6), (11_025, 5), (44_100, 2), (96_000, 1)] {
            let spec = Spec::new(rate, channels, Layout::Unstated, Depth::F32);
            let mut ours = LoudnessMeter::new(&spec);
            let mut theirs = EbuR128::new(channels as u32, rate, Mode::I).unwrap();
            let (mut random, mut bass) = (fastrand::Rng::with_seed(1), 0.0);
            for level in [0.5, 0.0, 0.02, 0.3, 1e-5] {
                let noise = (0..rate as usize * 3 / 4 * channels).map(|_| {
                    bass = 0.99 * bass + 0.1 * (random.f64() - 0.5);
                    level * (bass + random.f64() - 0.5)
                });
                let noise: Vec<f64> = noise.collect();
                ours.add(&noise);
                theirs.add_frames_f64(&noise).unwrap();
            }
            let (ours, theirs) = (ours.lufs(), theirs.loudness_global().unwrap());
            assert!((ours - theirs).abs() < 0.005, "{rate} Hz: {ours} and {theirs}");
        }
    }
}
