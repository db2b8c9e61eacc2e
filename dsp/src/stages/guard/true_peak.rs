//! Finds the peaks between samples.
//!
//! BS.1770 asks for four points per sample, but meters differ in where they put them and in how
//! much treble their filter keeps. To stay under all of them this looks at eight points through a
//! long filter, and at four through each of three short ones: like ffmpeg's, like libebur128's, and
//! the one that the standard prints.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK, copy_sane, peaks};
use core::array;
use core::f64::consts::PI;
use libm::{cos, sin};

/// Half the long filter's length, in frames.
pub const DELAY: usize = 16;

/// The first two phases of the filter in BS.1770, Annex 2, in 8192ths. The others mirror them.
const STANDARD: [[i16; 12]; 2] = [
    [14, 90, -161, 272, -487, 1125, 7964, -838, 390, -218, 122, -68],
    [-239, 240, -424, 730, -1364, 3810, 6388, -1641, 832, -477, 271, -155],
];

/// The true peak that [`Guard::True`](crate::Guard::True) holds, of one channel that has silence
/// before and after it. It allocates.
///
/// ```
/// // The wave between these samples rises above them.
/// let samples = [1.0, 1.0, -1.0, -1.0].repeat(20);
/// assert!(rampdrive_dsp::true_peak(&samples) > 1.41);
/// ```
pub fn true_peak(samples: &[f32]) -> f32 {
    let (isa, meter, mut line) = (Isa::detect(), TruePeak::new(), DelayLine::new(2 * DELAY));
    let (mut peaks, mut peak) = ([0.0; CHUNK], 0.0);
    for chunk in samples.chunks(CHUNK).chain([&[0.0; 2 * DELAY][..]]) {
        copy_sane(chunk, line.chunk_mut());
        vectorized!(isa, simd => for frame in vector_starts(simd, chunk.len()) {
            let on = load(simd, line.delayed(0), frame).abs();
            store(meter.measure(simd, &line, frame).max(on), &mut peaks, frame);
        });
        peak = peaks[..chunk.len()].iter().copied().fold(peak, f32::max);
        line.advance(chunk.len());
    }
    peak
}

pub struct TruePeak {
    long: Interpolator<DELAY, 4>,
    medium: Interpolator<10, 2>,
    short: Interpolator<6, 2>,
    standard: Interpolator<6, 2>,
}

impl TruePeak {
    pub fn new() -> Self {
        let printed = |point: usize, tap: usize| f64::from(STANDARD[point][tap]) / 8192.0;
        Self {
            long: Interpolator::windowed_sinc(),
            medium: Interpolator::windowed_sinc(),
            short: Interpolator::windowed_sinc(),
            standard: Interpolator::new(|point, pair| {
                [printed(point, 6 + pair), printed(point, 5 - pair)]
            }),
        }
    }

    /// Raises `peaks` to what [`measure`](Self::measure) finds, wherever that can be above `ceiling`.
    #[inline(always)]
    pub fn raise<S: Simd>(
        &self,
        simd: S,
        line: &DelayLine,
        ceiling: f32,
        peaks: &mut Block,
        frames: usize,
    ) {
        let window = &line.delayed(2 * DELAY - 1)[..2 * DELAY - 1 + frames];
        let [of_lines, of_bends] = peaks::highest_parts(simd, window);
        if of_lines + of_bends <= ceiling {
            return;
        }
        let (gaps, safe) = (line.delayed(DELAY), (ceiling - of_bends) / peaks::LINE_WEIGHT);
        for frame in vector_starts(simd, frames) {
            let ends = load(simd, gaps, frame).abs().max(load(simd, gaps, frame + 1).abs());
            if ends.simd_gt(safe).any_true() {
                store(load(simd, peaks, frame).max(self.measure(simd, line, frame)), peaks, frame);
            }
        }
    }

    /// The peak between each sample and the next, [`DELAY`] frames late.
    #[inline(always)]
    fn measure<S: Simd>(&self, simd: S, line: &DelayLine, frame: usize) -> Floats<S> {
        let samples = &line.delayed(2 * DELAY - 1)[frame..][..2 * DELAY + lanes(simd) - 1];
        let short = self.short.peak(simd, samples).max(self.standard.peak(simd, samples));
        short.max(self.medium.peak(simd, samples)).max(self.long.peak(simd, samples))
    }
}

/// A filter over `PAIRS` pairs of samples, for `POINTS` points up to the middle of the gap
/// and their mirror images. Mirrored points share their work: they are an even part, which weighs
/// the pairs' sums, plus or minus an odd part, which weighs their differences.
struct Interpolator<const PAIRS: usize, const POINTS: usize> {
    even_and_odd: [[[f32; 2]; PAIRS]; POINTS],
}

impl<const PAIRS: usize, const POINTS: usize> Interpolator<PAIRS, POINTS> {
    /// From the weights of the earlier and the later sample, by point and pair.
    fn new(weights: impl Fn(usize, usize) -> [f64; 2]) -> Self {
        let even_and_odd = array::from_fn(|point| {
            array::from_fn(|pair| {
                let [before, after] = weights(point, pair);
                [before + after, before - after].map(|part| (part / 2.0) as f32)
            })
        });
        Self { even_and_odd }
    }

    fn windowed_sinc() -> Self {
        let weight = |distance: f64| {
            let hann = 0.5 + 0.5 * cos(PI * distance / PAIRS as f64);
            hann * sin(PI * distance) / (PI * distance)
        };
        Self::new(|point, pair| {
            let position = (point + 1) as f64 / (2 * POINTS) as f64;
            [pair as f64 + position, pair as f64 + 1.0 - position].map(weight)
        })
    }

    #[inline(always)]
    fn peak<S: Simd>(&self, simd: S, samples: &[f32]) -> Floats<S> {
        let zero = splat(simd, 0.0);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_filter_rises_above_the_quick_bound() {
        fn check<const PAIRS: usize, const POINTS: usize>(filter: Interpolator<PAIRS, POINTS>) {
            for pairs in filter.even_and_odd {
                let before = pairs.iter().rev().map(|[even, odd]| even + odd);
                let after = pairs.iter().map(|[even, odd]| even - odd);
                peaks::assert_bounded(&before.chain(after).collect::<Vec<_>>());
            }
        }
        let TruePeak { long, medium, short, standard } = TruePeak::new();
        check(long);
        check(medium);
        check(short);
        check(standard);
    }
}
