//! Gives back the treble that a triangle takes.
//!
//! Interpolator and decimator each droop by (sinc(f / Front) / sinc(f / (Front L)))². One
//! correction goes before the curve, so that the curve sees the true waveform, and one after.
//! Both run at twice the base rate, where five taps are enough and cost little.

use super::rows::{Row, delayed};
use crate::realtime::simd::*;
use core::f64::consts::PI;
use libm::{cos, pow, sin};

/// The delay of both corrections together, in frames.
pub const ROUND_TRIP_DELAY: f64 = 2.0;

/// The weights of the centre sample, its neighbours, and theirs.
#[derive(Clone, Copy)]
pub struct Correction([f32; 3]);

impl Correction {
    /// The corrections before and after the curve.
    pub fn pair(front: usize, factor: usize, passband: f64) -> [Self; 2] {
        let (front, factor) = (front as f64, factor as f64);
        let triangle =
            |angle: f64| pow(sin(angle / front) / sin(angle / front / factor) / factor, 2.0);
        // The decimator also folds the interpolator's images back, which gives a little treble.
        let both =
            |angle: f64| 1.0 - (1.0 - pow(factor, -2.0)) * pow(sin(angle / front), 2.0) / 1.5;
        [
            Self::fit(passband, |angle| 1.0 / triangle(angle)),
            Self::fit(passband, |angle| triangle(angle) / both(angle)),
        ]
    }

    /// Exact at DC and at two points placed to even out the error across `passband`.
    fn fit(passband: f64, boost: impl Fn(f64) -> f64) -> Self {
        let [(a, b, c), (d, e, f)] = [0.66, 0.96].map(|share| {
            let angle = PI * share * passband;
            (2.0 * cos(angle) - 2.0, 2.0 * cos(2.0 * angle) - 2.0, boost(angle) - 1.0)
        });
        let determinant = a * e - b * d;
        let (near, far) = ((c * e - b * f) / determinant, (a * f - c * d) / determinant);
        Self([1.0 - 2.0 * (near + far), near, far].map(|weight| weight as f32))
    }

    #[inline(always)]
    pub fn apply<S: Simd>(
        self,
        simd: S,
        input: &[Row],
        mut output: [&mut [f32]; 2],
        frames: usize,
    ) {
        let ([centre, near, far], input) = (self.0, &input[..2]);
        for frame in vector_starts(simd, frames) {
            let mut corrected = [splat(simd, 0.0); 2];
            for (phase, corrected) in corrected.iter_mut().enumerate() {
                let outer =
                    delayed(simd, input, frame, phase, 0) + delayed(simd, input, frame, phase, 4);
                let inner =
                    delayed(simd, input, frame, phase, 1) + delayed(simd, input, frame, phase, 3);
                let sides = inner.mul_add(near, outer * far);
                *corrected = delayed(simd, input, frame, phase, 2).mul_add(centre, sides);
            }
            for (output, corrected) in output.iter_mut().zip(corrected) {
                store(corrected, output, frame);
            }
        }
    }
}
