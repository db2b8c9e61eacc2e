//! Loudness after ITU-R BS.1770 and EBU Tech 3342, for the layouts that hosts use.
//!
//! Every figure is made of steps: the weighted power of 100 ms. Memory does not grow with time.

use ebur128::Channel::{Center, Left, LeftSurround, Right, RightSurround, Unused};
use ebur128::{EbuR128, Mode};
use std::collections::{BTreeMap, VecDeque};

pub const STEPS_PER_SECOND: usize = 10;
/// Momentary and integrated loudness are taken over blocks of this many steps.
pub const BLOCK_STEPS: usize = 4;
pub const SHORT_TERM_STEPS: usize = 30;
/// What is quieter than the absolute gate has no loudness.
const GATE_LUFS: f64 = -70.0;
/// The relative gates, as shares of the mean power: 10 LU, and 20 LU for the range.
const INTEGRATED_GATE: f64 = 0.1;
const RANGE_GATE: f64 = 0.01;
const BINS_PER_LU: f64 = 50.0;
/// Below this the meter's treble shelf does not fit in the band.
const LEAST_RATE: f64 = 8_000.0;

pub fn lufs(power: f64) -> f64 {
    10.0 * power.log10() - 0.691
}

pub fn is_audible(power: f64) -> bool {
    lufs(power) > GATE_LUFS
}

/// The gated mean of blocks, each a power and a weight. `None` if none is audible.
pub fn integrated_lufs(blocks: impl Iterator<Item = (f64, f64)> + Clone) -> Option<f64> {
    let gate = INTEGRATED_GATE * mean_above(0.0, blocks.clone())?;
    mean_above(gate, blocks).map(lufs)
}

fn mean_above(gate: f64, blocks: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let passed = blocks.filter(|&(power, _)| power > gate && is_audible(power));
    let (sum, total) = passed
        .fold((0.0, 0.0), |(sum, total), (power, weight)| (sum + power * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// Turns interleaved sound into the powers of its steps.
pub struct StepMeter {
    filter: EbuR128,
    step_samples: usize,
    samples_in_step: usize,
}

impl StepMeter {
    /// `None` at a rate that has no loudness.
    pub fn new(rate: f64, channels: usize) -> Option<Self> {
        let rate = (rate >= LEAST_RATE).then_some(rate.round() as u32)?;
        let mut filter = EbuR128::new(channels as u32, rate, Mode::M).ok()?;
        // Its own map is right up to 5.1. In 7.1 the sides weigh more, and not the rear.
        if channels == 8 {
            let map = [Left, Right, Center, Unused, Left, Right, LeftSurround, RightSurround];
            filter.set_channel_map(&map).ok()?;
        }
        let step_samples = rate as usize / STEPS_PER_SECOND * channels;
        Some(Self { filter, step_samples, samples_in_step: 0 })
    }

    /// The length of a step, with all channels counted.
    pub fn step_samples(&self) -> usize {
        self.step_samples
    }

    /// Takes whole frames, and returns the power of each step that they complete.
    pub fn add(&mut self, mut samples: &[f32]) -> Vec<f64> {
        let mut powers = Vec::new();
        while !samples.is_empty() {
            let length = samples.len().min(self.step_samples - self.samples_in_step);
            let _ = self.filter.add_frames_f32(&samples[..length]);
            samples = &samples[length..];
            self.samples_in_step = (self.samples_in_step + length) % self.step_samples;
            if self.samples_in_step == 0 {
                let step = self.filter.loudness_window(1000 / STEPS_PER_SECOND as u32);
                powers.push(step.map_or(0.0, |step| 10_f64.powf((step - lufs(1.0)) / 10.0)));
            }
        }
        powers
    }
}

/// The powers of the last three seconds of steps.
#[derive(Clone, Default)]
pub struct Window(VecDeque<f64>);

impl Window {
    pub fn add(&mut self, power: f64) {
        self.0.truncate(SHORT_TERM_STEPS - 1);
        self.0.push_front(power);
    }

    /// The mean power of the last `steps`, or of all if there are fewer.
    pub fn mean(&self, steps: usize) -> f64 {
        self.0.iter().take(steps).sum::<f64>() / steps.min(self.0.len()).max(1) as f64
    }

    fn whole_mean(&self, steps: usize) -> Option<f64> {
        (self.0.len() >= steps).then(|| self.mean(steps))
    }
}

/// The figures of a whole programme.
#[derive(Clone, Default)]
pub struct Tally {
    pub window: Window,
    blocks: Histogram,
    short_terms: Histogram,
}

impl Tally {
    pub fn add(&mut self, power: f64) {
        self.window.add(power);
        self.blocks.add(self.window.whole_mean(BLOCK_STEPS));
        self.short_terms.add(self.window.whole_mean(SHORT_TERM_STEPS));
    }

    /// Each power that blocks have had, and how many had it.
    pub fn blocks(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.blocks.bins()
    }

    pub fn integrated_lufs(&self) -> Option<f64> {
        integrated_lufs(self.blocks())
    }

    /// From the 10th to the 95th percentile of the short-term loudness.
    pub fn range_lu(&self) -> Option<f64> {
        let gate = RANGE_GATE * mean_above(0.0, self.short_terms.bins())?;
        let passed = self.short_terms.bins().filter(|&(power, _)| power > gate);
        let total: f64 = passed.clone().map(|(_, count)| count).sum();
        let percentile = |share: f64| {
            let mut left = (share * total).round();
            let is_reached = |&(_, count): &(f64, f64)| {
                left -= count;
                left <= 0.0
            };
            passed.clone().find(is_reached).map(|(power, _)| lufs(power))
        };
        Some(percentile(0.95)? - percentile(0.1)?)
    }
}

/// The sum and the count of powers, by loudness. The sums are exact, so only a gate is rounded.
#[derive(Clone, Default)]
struct Histogram(BTreeMap<i32, (f64, f64)>);

impl Histogram {
    fn add(&mut self, power: Option<f64>) {
        if let Some(power) = power.filter(|&power| is_audible(power)) {
            let (sum, count) = self.0.entry((lufs(power) * BINS_PER_LU) as i32).or_default();
            (*sum, *count) = (*sum + power, *count + 1.0);
        }
    }

    /// Mean powers and counts, the quietest first.
    fn bins(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        self.0.values().map(|&(sum, count)| (sum / count, count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_range_is_that_of_ebu_tech_3342s_tones() {
        const RATE: usize = 8_000;
        let cases: [(&[f32], f64); 4] = [
            (&[-20.0, -30.0], 10.0),
            (&[-20.0, -15.0], 5.0),
            (&[-40.0, -20.0], 20.0),
            (&[-50.0, -35.0, -20.0, -35.0, -50.0], 15.0),
        ];
        for (levels, expected) in cases {
            let (mut meter, mut tally) =
                (StepMeter::new(RATE as f64, 2).unwrap(), Tally::default());
            for &level in levels {
                let sample =
                    |n| 10_f32.powf(level / 20.0) * (n as f32 / 4.0 * std::f32::consts::PI).sin();
                let tone =
                    Vec::from_iter((0..8).flat_map(|n| [sample(n); 2])).repeat(20 * RATE / 8);
                meter.add(&tone).into_iter().for_each(|power| tally.add(power));
            }
            let range = tally.range_lu().unwrap();
            assert!((range - expected).abs() < 0.02, "{levels:?}: {range}");
        }
    }
}
