//! Finds the peaks between samples.
//!
//! BS.1770 asks for four points per sample, but meters differ in where they put them and in how
//! much treble their filter keeps. To stay under all of them this looks at eight points through a
//! long filter, and at four through two shorter ones: like ffmpeg's, and like the standard's example.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, SimdFloat, load};
use core::array;
use core::f64::consts::PI;
use libm::{cos, sin};

/// Half the long filter's length, in frames.
pub const DELAY: usize = 16;

pub struct TruePeak {
    long: Interpolator<DELAY, 4>,
    medium: Interpolator<10, 2>,
    short: Interpolator<6, 2>,
}

impl TruePeak {
    pub fn new() -> Self {
        Self { long: Interpolator::new(), medium: Interpolator::new(), short: Interpolator::new() }
    }

    /// The peak from each sample up to the next, [`DELAY`] frames late.
    #[inline(always)]
    pub fn measure<S: Simd>(&self, simd: S, line: &DelayLine, frame: usize) -> Floats<S> {
        let samples = &line.delayed(2 * DELAY - 1)[frame..][..2 * DELAY + LANES - 1];
        let between = self.medium.peak(simd, samples).max(self.short.peak(simd, samples));
        between.max(self.long.peak(simd, samples)).max(load(simd, samples, DELAY - 1).abs())
    }
}

/// A windowed sinc over `PAIRS` pairs of samples, for `POINTS` points up to the middle of the gap
/// and their mirror images. Mirrored points share their work: they are an even part, which weighs
/// the pairs' sums, plus or minus an odd part, which weighs their differences.
struct Interpolator<const PAIRS: usize, const POINTS: usize> {
    even_and_odd: [[[f32; 2]; PAIRS]; POINTS],
}

impl<const PAIRS: usize, const POINTS: usize> Interpolator<PAIRS, POINTS> {
    fn new() -> Self {
        let weight = |distance: f64| {
            let hann = 0.5 + 0.5 * cos(PI * distance / PAIRS as f64);
            hann * sin(PI * distance) / (PI * distance)
        };
        let even_and_odd = array::from_fn(|point| {
            let position = (point + 1) as f64 / (2 * POINTS) as f64;
            array::from_fn(|pair| {
                let before = weight(pair as f64 + position);
                let after = weight(pair as f64 + 1.0 - position);
                [before + after, before - after].map(|part| (part / 2.0) as f32)
            })
        });
        Self { even_and_odd }
    }

    #[inline(always)]
    fn peak<S: Simd>(&self, simd: S, samples: &[f32]) -> Floats<S> {
        let zero = Floats::splat(simd, 0.0);
        let mut peak = zero;
        for weights in &self.even_and_odd {
            let (mut even, mut odd) = (zero, zero);
            for (pair, &[even_weight, odd_weight]) in weights.iter().enumerate() {
                let before = load(simd, samples, DELAY - 1 - pair);
                let after = load(simd, samples, DELAY + pair);
                even = (before + after).mul_add(even_weight, even);
                odd = (before - after).mul_add(odd_weight, odd);
            }
            peak = peak.max(even.abs() + odd.abs());
        }
        peak
    }
}
