//! The gain that undoes the loudness that drive adds to a typical signal.

use crate::curve::{Choice, Transfer};
use crate::realtime::simd::*;
use crate::settings::{Settings, gain};
use core::array;

/// The typical signal is Gaussian noise of this RMS level.
const REFERENCE_DB: f32 = -18.0;
/// Distortion is brighter than pink noise, so loudness meters count its power this much more.
const DISTORTION_WEIGHT: f32 = 1.25;
/// A drawn curve may be flat around zero. It gets at most this much more than Drive or Ceiling took.
const MOST_DRAWN_MAKEUP_DB: f32 = 24.0;
/// Nor is a sound at full scale lifted above this, however little of the typical one gets through.
const HIGHEST_DRAWN_PEAK_DB: f32 = 6.0;
const POINTS: usize = 64;

pub struct AutoGain {
    /// The typical signal is sampled at these levels, which crowd near zero where a driven curve bends.
    levels: [f32; POINTS],
    probabilities: [f32; POINTS],
}

impl AutoGain {
    pub fn new() -> Self {
        let position = |point: usize| (2 * point + 1) as f32 / POINTS as f32 - 1.0;
        let deviations = |point: usize| 4.5 * position(point) * position(point).abs();
        let weights: [f32; POINTS] = array::from_fn(|point| {
            position(point).abs() * libm::expf(-0.5 * deviations(point) * deviations(point))
        });
        let total: f32 = weights.iter().sum();
        Self {
            levels: array::from_fn(|point| deviations(point) * gain(REFERENCE_DB)),
            probabilities: weights.map(|weight| weight / total),
        }
    }

    /// The gain after the curve that brings the typical signal back to its loudness.
    pub fn makeup(&self, isa: Isa, settings: &Settings) -> f32 {
        let curve = Choice::of(settings).traits().is_as_loud_as.into();
        let mut outputs = self.levels;
        let (drive, ceiling) = (settings.curve_gain(), gain(settings.ceiling_db));
        Transfer::new(&curve, settings).apply(isa, drive, &mut outputs, ceiling);

        let [mut mean, mut square, mut product, mut input_power] = [0.0; 4];
        for ((x, y), probability) in self.levels.iter().zip(outputs).zip(self.probabilities) {
            mean += probability * y;
            square += probability * y * y;
            product += probability * x * y;
            input_power += probability * x * x;
        }
        let linear_power = product * product / input_power;
        let distortion_power = (square - mean * mean - linear_power).max(0.0);
        let mut power = linear_power + DISTORTION_WEIGHT * distortion_power;
        if settings.drawn {
            let least_gain =
                gain(settings.drive_db.min(settings.ceiling_db) - MOST_DRAWN_MAKEUP_DB);
            let mut loud: [f32; POINTS + 1] =
                array::from_fn(|point| (2 * point) as f32 / POINTS as f32 - 1.0);
            Transfer::new(&curve, settings).apply(isa, drive, &mut loud, ceiling);
            let peak = loud.into_iter().fold(0.0, |peak: f32, level| peak.max(level.abs()));
            let least_gain = least_gain.max(peak / gain(HIGHEST_DRAWN_PEAK_DB));
            power = power.max(input_power * least_gain * least_gain);
        }
        libm::sqrtf(input_power / power)
    }
}
