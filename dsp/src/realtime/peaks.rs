//! Quick questions about a chunk's peaks.

use super::simd::*;
use super::{Block, CHUNK};

/// One bit for each frame of a chunk, the first frame lowest.
pub type FrameSet = u128;

/// The first `frames` of a chunk, at least one.
#[inline(always)]
pub fn first_frames(frames: usize) -> FrameSet {
    FrameSet::MAX >> (CHUNK - frames)
}

/// The frames in which `peaks` is above `bound`.
#[inline(always)]
pub fn above<S: Simd>(simd: S, peaks: &Block, bound: f32, frames: usize) -> FrameSet {
    let mut set = 0;
    for frame in vector_starts(simd, frames) {
        set |= FrameSet::from(load(simd, peaks, frame).simd_gt(bound).to_bitmask()) << frame;
    }
    set & first_frames(frames)
}

/// What an interpolator adds to the straight line between two samples is a weighted sum of second
/// differences. No filter in this crate has weights whose magnitudes add up to more than this.
pub const BEND_WEIGHT: f32 = 0.75;
/// Nor has any a larger gain than this on the straight line.
pub const LINE_WEIGHT: f32 = 1.02;

/// To bound what an oversampler holds, look this many frames further back than its latency.
pub const BOUND_MARGIN: usize = 3;

/// A level that the wave cannot pass between `samples`, of which there are at least 18.
#[inline(always)]
pub fn highest_possible<S: Simd>(simd: S, samples: &[f32]) -> f32 {
    let [of_lines, of_bends] = highest_parts(simd, samples);
    of_lines + of_bends
}

/// The two parts of that: the most that a straight line reaches, and the most that is added to it.
#[inline(always)]
pub fn highest_parts<S: Simd>(simd: S, samples: &[f32]) -> [f32; 2] {
    let last = samples.len() - lanes(simd) - 2;
    let (mut peak, mut bend) = (splat(simd, 0.0), splat(simd, 0.0));
    for vector in 0..=last.div_ceil(lanes(simd)) {
        let three = &samples[(vector * lanes(simd)).min(last)..][..lanes(simd) + 2];
        let middle = load(simd, three, 1);
        peak = peak.max(middle.abs());
        bend = bend.max(middle.mul_add(-2.0, load(simd, three, 0) + load(simd, three, 2)).abs());
    }
    [LINE_WEIGHT * peak.reduce_max(), BEND_WEIGHT * bend.reduce_max()]
}

/// Asserts that [`highest_possible`] holds for the filter with these `taps`.
#[cfg(test)]
pub fn assert_bounded(taps: &[f32]) {
    let mut rest: Vec<f64> = taps.iter().map(|&tap| tap.into()).collect();
    let gain: f64 = rest.iter().sum();
    let centre = rest.iter().zip(0..).map(|(tap, n)| tap * f64::from(n)).sum::<f64>() / gain;
    rest[centre as usize] -= gain * (1.0 - centre.fract());
    rest[centre as usize + 1] -= gain * centre.fract();
    let (mut sum, mut sum_of_sums, mut weight) = (0.0, 0.0, 0.0);
    for tap in rest {
        sum += tap;
        sum_of_sums += sum;
        weight += f64::abs(sum_of_sums);
    }
    assert!(gain < LINE_WEIGHT.into() && weight < BEND_WEIGHT.into(), "{gain}, {weight}");
}
