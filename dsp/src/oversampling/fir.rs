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
        let midpoints = midpoints::<S, RATE, PAIRS>(simd, taps, low, frame, 1);
        for (phase, [between, on]) in high.as_chunks_mut().0.iter_mut().enumerate() {
            on.store(frame, delayed(simd, low, frame, phase, PAIRS - 1));
            between.store(frame, midpoints[phase]);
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
    let halved = taps.map(|tap| 0.5 * tap);
    for frame in vector_starts(simd, frames) {
        let halves = midpoints::<S, RATE, PAIRS>(simd, halved, high, frame, 2);
        for (phase, row) in low.iter_mut().enumerate() {
            let even = delayed(simd, high, frame, 2 * phase, 2 * (PAIRS - 1));
            row.store(frame, even.mul_add(0.5, halves[phase]));
        }
    }
}

/// For each of `RATE` phases, the midpoint of 2 x `PAIRS` samples that are `stride` apart. The
/// phases take turns: then they share most loads, and few registers are in use at once.
#[inline(always)]
fn midpoints<S: Simd, const RATE: usize, const PAIRS: usize>(
    simd: S,
    taps: [f32; PAIRS],
    rows: &[Row],
    frame: usize,
    stride: usize,
) -> [Floats<S>; RATE] {
    let mut sums = [splat(simd, 0.0); RATE];
    for pair in (0..PAIRS).rev() {
        for (phase, sum) in sums.iter_mut().enumerate() {
            let last = stride * (phase + 1) - 1;
            let earlier = delayed(simd, rows, frame, last, stride * (PAIRS + pair));
            let later = delayed(simd, rows, frame, last, stride * (PAIRS - 1 - pair));
            *sum = (earlier + later).mul_add(taps[pair], *sum);
        }
    }
    sums
}
