//! The gain that makes the last seconds of output as loud as their input.

use super::loudness::{BLOCK_STEPS, STEPS_PER_SECOND, integrated_lufs};
use super::trial::{Step, mean};
use crate::params::amplitude;
use rampdrive_dsp::{Guard, Settings};
use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::Arc;

/// Many beats, so that the gain does not move with them.
pub const RECENT_STEPS: usize = 8 * STEPS_PER_SECOND;
/// How many samples of each step the rough gain looks at.
const ROUGH_SAMPLES: usize = 32;

/// The last steps, each with its output's power if that is known for the present settings.
#[derive(Default)]
pub struct Recent(VecDeque<(Step, Option<f64>)>);

impl Recent {
    pub fn add(&mut self, step: Step, output: Option<f64>) {
        let is_alike = |old: &Step| (old.rate, old.channels) == (step.rate, step.channels);
        self.0.retain(|(old, _)| is_alike(old));
        self.0.drain(..self.0.len().saturating_sub(RECENT_STEPS - 1));
        self.0.push_back((step, output));
    }

    pub fn steps(&self) -> usize {
        self.0.len()
    }

    pub fn forget_outputs(&mut self) {
        self.0.iter_mut().for_each(|(_, output)| *output = None);
    }

    /// The steps whose output is not known.
    pub fn unmeasured(&self) -> Vec<Step> {
        self.0.iter().filter(|(_, output)| output.is_none()).map(|(step, _)| step.clone()).collect()
    }

    /// Takes the powers that a trial of `steps` gave.
    pub fn learn(&mut self, steps: &[Step], powers: &[[f64; 2]]) {
        for (step, output) in &mut self.0 {
            let is_it = |tried: &Step| Arc::ptr_eq(&tried.interleaved, &step.interleaved);
            let found = steps.iter().zip(powers).find(|(tried, _)| is_it(tried));
            *output = found.map(|(_, powers)| powers[1]).or(*output);
        }
    }

    pub fn gain_db(&self) -> Option<f32> {
        let known = self.0.iter().filter_map(|(step, output)| Some([step.power, (*output)?]));
        gain_db(&Vec::from_iter(known))
    }

    /// About the same, from the bare curve and at once, for the time that a trial takes.
    pub fn rough_gain_db(&self, settings: &Settings) -> f32 {
        let samples = self.0.iter().flat_map(|(step, _)| {
            let stride = (step.interleaved.len() / ROUGH_SAMPLES) | 1;
            step.interleaved.iter().step_by(stride).copied()
        });
        // The last two stand in for the sound until there is some.
        let dry = Vec::from_iter(samples.chain([-0.2, 0.2]));
        let mut wet = dry.clone();
        settings.transfer(&mut wet);
        let size = |samples: &[f32]| samples.iter().map(|x| x * x).sum::<f32>().sqrt().max(1e-9);
        let makeup = match settings {
            Settings { auto_gain: true, .. } => size(&dry) / size(&wet),
            Settings { link: true, .. } => amplitude(-settings.drive_db),
            _ => 1.0,
        };
        let (mix, output) = (settings.mix_percent / 100.0, amplitude(settings.output_db));
        let most =
            amplitude(if settings.guard == Guard::Off { 120.0 } else { settings.ceiling_db });
        for (wet, dry) in wet.iter_mut().zip(&dry) {
            *wet = (output * (mix * makeup * *wet + (1.0 - mix) * dry)).clamp(-most, most);
        }
        20.0 * (size(&dry) / size(&wet)).log10()
    }
}

/// From the powers of steps, before and after. Those at the ends count less, so that a hit which
/// comes or goes does not move the gain.
pub fn gain_db(powers: &[[f64; 2]]) -> Option<f32> {
    let blocks = Vec::from_iter(powers.windows(BLOCK_STEPS).map(mean));
    let weight = |index: usize| (PI * (index as f64 + 0.5) / blocks.len() as f64).sin().powi(2);
    let lufs = |side: usize| {
        integrated_lufs(
            blocks.iter().enumerate().map(|(index, block)| (block[side], weight(index))),
        )
    };
    Some((lufs(0)? - lufs(1)?) as f32)
}
