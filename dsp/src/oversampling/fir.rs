//! Linear-phase half-bands.
//!
//! Going up, every other output is an input and the rest are midpoints. Going down, an output is
//! the mean of an even sample and the midpoint of the odd ones around it. The short, later half-bands are
//! here, and the long one is in `first_half_band`.

use super::rows::{Row, delayed};
use crate::realtime::simd::*;

/// The delay of a half-band of `pairs`, up and down again, in samples at its lower rate.
pub fn round_trip_delay(pairs: usize) -> f64 {
    2.0 * pairs as f64 - 1.5
}

/// A later half-band up, from `RATE` rows to twice as many.
#[inline(always)]
pub fn up<S: Simd, const RATE: usize, const PAIRS: usize>(
    simd: S,
    taps: &[f32],
    low: &[Row],
    high: &mut [Row],
    frames: usize,
) {
    let (low, high) = (&low[..RATE], &mut high[..2 * RATE]);
    let Some(&taps) = taps.first_chunk::<PAIRS>() else { return };
    for frame in vector_starts(simd, frames) {
        // The phases read the same samples, and share the loads if no store comes between.
        let mut pairs = [[splat(simd, 0.0); 2]; RATE];
        for (phase, pair) in pairs.iter_mut().enumerate() {
            let on = delayed(simd, low, frame, phase, PAIRS - 1);
            *pair = [midpoint(simd, taps, low, frame, phase, 1), on];
        }
        for (row, &vector) in high.iter_mut().zip(pairs.as_flattened()) {
            row.store(frame, vector);
        }
    }
}

/// A later half-band down, to `RATE` rows from twice as many.
#[inline(always)]
pub fn down<S: Simd, const RATE: usize, const PAIRS: usize>(
    simd: S,
    taps: &[f32],
    high: &[Row],
    low: &mut [Row],
    frames: usize,
) {
    let (low, high) = (&mut low[..RATE], &high[..2 * RATE]);
    let Some(&taps) = taps.first_chunk::<PAIRS>() else { return };
    for frame in vector_starts(simd, frames) {
        let mut means = [splat(simd, 0.0); RATE];
        for (phase, mean) in means.iter_mut().enumerate() {
            let even = delayed(simd, high, frame, 2 * phase, 2 * (PAIRS - 1));
            *mean = (even + midpoint(simd, taps, high, frame, 2 * phase + 1, 2)) * 0.5;
        }
        for (row, mean) in low.iter_mut().zip(means) {
            row.store(frame, mean);
        }
    }
}

/// The midpoint of 2 x `PAIRS` samples, `stride` apart, that end in row `phase`.
#[inline(always)]
fn midpoint<S: Simd, const PAIRS: usize>(
    simd: S,
    taps: [f32; PAIRS],
    rows: &[Row],
    frame: usize,
    phase: usize,
    stride: usize,
) -> Floats<S> {
    let mut sum = splat(simd, 0.0);
    for pair in (0..PAIRS).rev() {
        let earlier = delayed(simd, rows, frame, phase, stride * (PAIRS + pair));
        let later = delayed(simd, rows, frame, phase, stride * (PAIRS - 1 - pair));
        sum = (earlier + later).mul_add(taps[pair], sum);
    }
    sum
}
