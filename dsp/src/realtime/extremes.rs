//! The lowest and the highest of many samples.

use super::Block;
use super::simd::*;

/// Each lane keeps its own, since bringing the lanes together is slow.
#[derive(Clone, Copy, Default)]
pub struct Extremes {
    lowest: [f32; MOST_LANES],
    highest: [f32; MOST_LANES],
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
        for frame in vector_starts(simd, frames) {
            let driven = load(simd, samples, frame) * load(simd, gain, frame);
            extremes.watch_vector(simd, driven, frames - frame);
            store(driven.abs(), peaks, frame);
        }
        *self = extremes;
    }

    /// Takes in the first `frames` of `samples`.
    #[inline(always)]
    pub fn watch_vector<S: Simd>(&mut self, simd: S, mut samples: Floats<S>, frames: usize) {
        if frames < lanes(simd) {
            const ONES_THEN_ZEROS: [[f32; MOST_LANES]; 2] = [[1.0; MOST_LANES], [0.0; MOST_LANES]];
            let is_in_chunk =
                load(simd, ONES_THEN_ZEROS.as_flattened(), MOST_LANES - frames).simd_gt(0.0);
            samples = is_in_chunk.select(samples, splat(simd, 0.0));
        }
        store(load(simd, &self.lowest, 0).min(samples), &mut self.lowest, 0);
        store(load(simd, &self.highest, 0).max(samples), &mut self.highest, 0);
    }

    /// The lowest, which is at most zero, and the highest, which is at least zero.
    pub fn both(&self) -> [f32; 2] {
        [self.lowest.into_iter().fold(0.0, f32::min), self.highest.into_iter().fold(0.0, f32::max)]
    }
}
