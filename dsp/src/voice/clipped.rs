//! How much the curves take off. Only the driven input's peaks are kept while playing.

use crate::oversampling::top::Step;
use crate::realtime::Block;
use crate::realtime::simd::{Floats, LANES, Path, Simd, SimdBase, load, store, vector_starts};
use crate::settings::Settings;

/// The most that was taken off a peak, in dB: 0 if nothing was.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clipped {
    /// By everything before the mix: the curves, Detail and the last clip.
    pub total_db: f32,
    /// By each band's curve and Detail, the lowest band first.
    pub bands_db: [f32; 4],
}

/// The extremes of a signal whose ceiling is 1, lane by lane.
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    lowest: [f32; LANES],
    highest: [f32; LANES],
}

impl Extremes {
    /// Takes in `samples` times `gain`, and leaves the magnitudes of that in `peaks`.
    #[inline(always)]
    pub fn watch<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        gain: &Block,
        peaks: &mut Block,
        frames: usize,
    ) {
        let mut extremes = *self;
        for frame in vector_starts(frames) {
            let driven = load(simd, samples, frame) * load(simd, gain, frame);
            extremes.watch_vector(driven, frames - frame);
            store(driven.abs(), peaks, frame);
        }
        *self = extremes;
    }

    /// Takes in the first `frames` of a vector of frames at the top rate.
    #[inline(always)]
    pub fn watch_steps<S: Simd>(&mut self, simd: S, steps: &[Step], frames: usize) {
        let (mut lowest, mut highest) = (Floats::splat(simd, 0.0), Floats::splat(simd, 0.0));
        for step in steps {
            (lowest, highest) = (lowest.min(step.get(simd)), highest.max(step.get(simd)));
        }
        self.watch_vector(lowest, frames);
        self.watch_vector(highest, frames);
    }

    /// Takes in the first `frames` of `samples`.
    #[inline(always)]
    pub fn watch_vector<S: Simd>(&mut self, mut samples: Floats<S>, frames: usize) {
        let simd = samples.simd;
        if frames < LANES {
            const ONES_THEN_ZEROS: [[f32; LANES]; 2] = [[1.0; LANES], [0.0; LANES]];
            samples *= load(simd, ONES_THEN_ZEROS.as_flattened(), LANES - frames);
        }
        Floats::load_array_ref(simd, &self.lowest).min(samples).store_array(&mut self.lowest);
        Floats::load_array_ref(simd, &self.highest).max(samples).store_array(&mut self.highest);
    }

    /// What Detail and the curve of `settings` take off them, when `mix` of that is heard.
    pub fn take_db(&mut self, path: Path, settings: &Settings, mix: f32) -> f32 {
        let Self { lowest, highest } = core::mem::take(self);
        let peaks =
            [lowest.into_iter().fold(0.0, f32::min), highest.into_iter().fold(0.0, f32::max)];
        let bump = |peak: f32| (peak - peak.clamp(-1.0, 1.0)) * settings.detail_percent / 100.0;
        let mut left = peaks.map(|peak| peak - bump(peak) * mix);
        let entering = left;
        settings.reach_on(path, &mut left);

        let mut most: f32 = 1.0;
        for ((peak, entering), left) in peaks.into_iter().zip(entering).zip(left) {
            if peak.abs() > NEGLIGIBLE {
                most = most.max(peak / (left * mix + entering * (1.0 - mix)));
            }
        }
        if most > 1.0 + ROUNDING { 20.0 * libm::log10f(most.min(1.0 / NEGLIGIBLE)) } else { 0.0 }
    }
}

/// -80 dB. Below it a biased curve's rounding would pass for clipping.
const NEGLIGIBLE: f32 = 1e-4;
const ROUNDING: f32 = 1e-6;
