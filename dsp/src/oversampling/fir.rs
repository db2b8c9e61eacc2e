//! Linear-phase half-band stages.
//!
//! Going up, every other output is an input and the rest are midpoints. Going down, an output is
//! the mean of an even sample and the midpoint of the odd ones around it.

use super::rows::{Row, delayed};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, SimdFloat, load, store, vector_starts};

/// The delay of a stage of `pairs`, up and down again, in samples at its lower rate.
pub fn round_trip_delay(pairs: usize) -> f64 {
    2.0 * pairs as f64 - 1.5
}

/// How far back the first stage reads.
pub fn reach(pairs: usize) -> usize {
    2 * pairs - 1
}

/// The first stage up. `input` starts [`reach`] frames before the chunk.
#[inline(always)]
pub fn first_up<S: Simd>(simd: S, taps: &[f32], input: &[f32], high: &mut [Row; 2], frames: usize) {
    for frame in vector_starts(frames) {
        high[0].store(frame, long_midpoint(simd, taps, &input[frame..]));
        high[1].store(frame, load(simd, input, frame + taps.len()));
    }
}

/// The first stage down, from the even and the odd samples.
#[inline(always)]
pub fn first_down<S: Simd>(
    simd: S,
    taps: &[f32],
    [even, odd]: &[DelayLine; 2],
    output: &mut [f32],
    frames: usize,
) {
    let (even, odd) = (even.delayed(taps.len() - 1), odd.delayed(reach(taps.len())));
    for frame in vector_starts(frames) {
        let sum = load(simd, even, frame) + long_midpoint(simd, taps, &odd[frame..]);
        store(sum * 0.5, output, frame);
    }
}

/// A later stage up, from `RATE` rows to twice as many.
#[inline(always)]
pub fn up<S: Simd, const RATE: usize, const PAIRS: usize>(
    simd: S,
    taps: &[f32],
    low: &[Row],
    high: &mut [Row],
    frames: usize,
) {
    let (taps, low, high) = (&taps[..PAIRS], &low[..RATE], &mut high[..2 * RATE]);
    for frame in vector_starts(frames) {
        for phase in 0..RATE {
            let midpoint = short_midpoint::<S, PAIRS>(simd, taps, low, frame, phase, 1);
            high[2 * phase].store(frame, midpoint);
            high[2 * phase + 1].store(frame, delayed(simd, low, frame, phase, PAIRS - 1));
        }
    }
}

/// A later stage down, to `RATE` rows from twice as many.
#[inline(always)]
pub fn down<S: Simd, const RATE: usize, const PAIRS: usize>(
    simd: S,
    taps: &[f32],
    high: &[Row],
    low: &mut [Row],
    frames: usize,
) {
    let (taps, low, high) = (&taps[..PAIRS], &mut low[..RATE], &high[..2 * RATE]);
    for frame in vector_starts(frames) {
        for (phase, low) in low.iter_mut().enumerate() {
            let midpoint = short_midpoint::<S, PAIRS>(simd, taps, high, frame, 2 * phase + 1, 2);
            let even = delayed(simd, high, frame, 2 * phase, 2 * (PAIRS - 1));
            low.store(frame, (even + midpoint) * 0.5);
        }
    }
}

/// The midpoint of the first 2 x `taps.len()` samples, and of the runs that follow them.
/// The small outer taps are summed first, which rounds least.
#[inline(always)]
fn long_midpoint<S: Simd>(simd: S, taps: &[f32], samples: &[f32]) -> Floats<S> {
    let span = taps.len() + LANES - 1;
    let earlier = samples[..span].array_windows::<LANES>();
    let later = samples[taps.len()..][..span].array_windows::<LANES>().rev();
    let mut sum = Floats::splat(simd, 0.0);
    for ((&tap, earlier), later) in taps.iter().rev().zip(earlier).zip(later) {
        let pair = Floats::load_array_ref(simd, earlier) + Floats::load_array_ref(simd, later);
        sum = pair.mul_add(tap, sum);
    }
    sum
}

/// The midpoint of 2 x `PAIRS` samples, `stride` apart, that end in row `phase`.
#[inline(always)]
fn short_midpoint<S: Simd, const PAIRS: usize>(
    simd: S,
    taps: &[f32],
    rows: &[Row],
    frame: usize,
    phase: usize,
    stride: usize,
) -> Floats<S> {
    let mut sum = Floats::splat(simd, 0.0);
    for pair in (0..PAIRS).rev() {
        let earlier = delayed(simd, rows, frame, phase, stride * (PAIRS + pair));
        let later = delayed(simd, rows, frame, phase, stride * (PAIRS - 1 - pair));
        sum = (earlier + later).mul_add(taps[pair], sum);
    }
    sum
}
