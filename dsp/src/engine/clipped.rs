//! How much the curves take off. Only the driven input's peaks are kept while playing.

use crate::realtime::Block;
use crate::realtime::simd::{Floats, LANES, Path, Simd, SimdBase, load, store, vector_starts};
use crate::settings::Settings;

/// The most that was taken off a peak, in dB: 0 if nothing was.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clipped {
    /// By everything before the mix.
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
    /// The samples past `frames` must be zero to the end of their vector.
    #[inline(always)]
    pub fn watch<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        gain: &Block,
        peaks: &mut Block,
        frames: usize,
    ) {
        let mut lowest = Floats::load_array_ref(simd, &self.lowest);
        let mut highest = Floats::load_array_ref(simd, &self.highest);
        for frame in vector_starts(frames) {
            let driven = load(simd, samples, frame) * load(simd, gain, frame);
            (lowest, highest) = (lowest.min(driven), highest.max(driven));
            store(driven.abs(), peaks, frame);
        }
        *self = Self { lowest: lowest.to_array(), highest: highest.to_array() };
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
