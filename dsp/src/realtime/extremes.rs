//! The lowest and the highest of many samples.

use super::Block;
use super::simd::{Floats, LANES, Select, Simd, SimdBase, load, store, vector_starts};

/// Each lane keeps its own, since bringing the lanes together is slow.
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

    /// Takes in the first `frames` of `samples`.
    #[inline(always)]
    pub fn watch_vector<S: Simd>(&mut self, mut samples: Floats<S>, frames: usize) {
        let simd = samples.simd;
        if frames < LANES {
            const ONES_THEN_ZEROS: [[f32; LANES]; 2] = [[1.0; LANES], [0.0; LANES]];
            let is_in_chunk =
                load(simd, ONES_THEN_ZEROS.as_flattened(), LANES - frames).simd_gt(0.0);
            samples = is_in_chunk.select(samples, Floats::splat(simd, 0.0));
        }
        Floats::load_array_ref(simd, &self.lowest).min(samples).store_array(&mut self.lowest);
        Floats::load_array_ref(simd, &self.highest).max(samples).store_array(&mut self.highest);
    }

    /// The lowest, which is at most zero, and the highest, which is at least zero.
    pub fn both(&self) -> [f32; 2] {
        [self.lowest.into_iter().fold(0.0, f32::min), self.highest.into_iter().fold(0.0, f32::max)]
    }
}
