//! The first linear-phase half-band, which is long and so takes most of the filters' time.
//!
//! It is bound by its loads, which lie at any offset. But taps that are 16 frames apart read the same
//! vectors for outputs that are 16 frames apart. So three such taps and four such vectors of output are
//! worked on together, which halves the loads and gives four sums that need not wait for each other.

use super::rows::Row;
use crate::realtime::delay_line::{DelayLine, MARGIN};
use crate::realtime::simd::*;
use alloc::boxed::Box;
use core::array;

const TAPS_TOGETHER: usize = 3;
const VECTORS_TOGETHER: usize = 4;
/// It is the same for every instruction set, since it sets the order of the sums.
const SPACING: usize = MOST_LANES;

/// A stretch of the filter, by offset within a spacing and then by spacing. It needs only the first
/// half of the offsets, since each of the others is the mirror image of one of those.
type Tile = [[f32; TAPS_TOGETHER]; SPACING / 2];
const TILE_PAIRS: usize = TAPS_TOGETHER * SPACING / 2;

pub struct FirstHalfBand {
    tiles: Box<[Tile]>,
    pairs: usize,
}

impl FirstHalfBand {
    /// From one side's `taps`, the innermost first. Zeros fill them up to whole tiles.
    pub fn new(taps: &[f32]) -> Self {
        const { assert!(TILE_PAIRS <= MARGIN) };
        let count = taps.len().div_ceil(TILE_PAIRS);
        let tap = |position: usize| {
            let pair = (2 * position + 1).abs_diff(2 * count * TILE_PAIRS) / 2;
            taps.get(pair).copied().unwrap_or(0.0)
        };
        let tile = |index: usize| {
            let start = 2 * TILE_PAIRS * index;
            array::from_fn(|offset| array::from_fn(|step| tap(start + offset + SPACING * step)))
        };
        Self { tiles: (0..count).map(tile).collect(), pairs: taps.len() }
    }

    /// It reads this many frames into the past.
    pub fn span(&self) -> usize {
        2 * self.pairs - 1
    }

    /// Takes up the chunk of `input` that starts `late` frames ago.
    #[inline(always)]
    pub fn up<S: Simd>(
        &self,
        simd: S,
        (input, late): (&DelayLine, usize),
        [between, on]: &mut [Row; 2],
        frames: usize,
    ) {
        self.midpoints(simd, input.with_margins(late + self.span()), between.chunk_mut(), frames);
        let input = input.delayed(late + self.pairs - 1);
        for frame in vector_starts(simd, frames) {
            on.store(frame, load(simd, input, frame));
        }
    }

    /// Takes a chunk down from its even and its odd samples.
    #[inline(always)]
    pub fn down<S: Simd>(
        &self,
        simd: S,
        [even, odd]: &[DelayLine; 2],
        output: &mut [f32],
        frames: usize,
    ) {
        self.midpoints(simd, odd.with_margins(self.span()), output, frames);
        let even = even.delayed(self.pairs - 1);
        for frame in vector_starts(simd, frames) {
            store((load(simd, even, frame) + load(simd, output, frame)) * 0.5, output, frame);
        }
    }

    /// `samples` has a margin on each side, for the zeros to read.
    #[inline(always)]
    fn midpoints<S: Simd>(&self, simd: S, samples: &[f32], output: &mut [f32], frames: usize) {
        let samples = &samples[MARGIN + self.pairs - self.tiles.len() * TILE_PAIRS..];
        for start in (0..frames).step_by(VECTORS_TOGETHER * SPACING) {
            let (samples, output) = (&samples[start..], &mut output[start..]);
            if frames - start > 2 * SPACING {
                for frame in (0..SPACING).step_by(lanes(simd)) {
                    self.vectors::<S, VECTORS_TOGETHER>(
                        simd,
                        &samples[frame..],
                        &mut output[frame..],
                        SPACING,
                    );
                }
            } else {
                for frame in (0..frames - start).step_by(2 * lanes(simd)) {
                    self.vectors::<S, 2>(
                        simd,
                        &samples[frame..],
                        &mut output[frame..],
                        lanes(simd),
                    );
                }
            }
        }
    }

    /// Works out `COUNT` vectors that start `apart` frames from each other. The order of a sum is the
    /// same for any count, so the block size cannot change it.
    #[inline(always)]
    fn vectors<S: Simd, const COUNT: usize>(
        &self,
        simd: S,
        samples: &[f32],
        output: &mut [f32],
        apart: usize,
    ) {
        const WIDTH: usize = 2 * TILE_PAIRS;
        let mut sums = [splat(simd, 0.0); COUNT];
        for (index, tile) in self.tiles.iter().enumerate() {
            let [near, mirrored] = [index, self.tiles.len() - 1 - index].map(|index| {
                &samples[index * WIDTH..][..WIDTH + (COUNT - 1) * apart + lanes(simd) - 1]
            });
            for (offset, taps) in tile.iter().enumerate() {
                for (step, &tap) in taps.iter().enumerate() {
                    let position = offset + step * SPACING;
                    for (vector, sum) in sums.iter_mut().enumerate() {
                        let pair = load(simd, near, vector * apart + position)
                            + load(simd, mirrored, vector * apart + WIDTH - 1 - position);
                        *sum = pair.mul_add(tap, *sum);
                    }
                }
            }
        }
        for (vector, &sum) in sums.iter().enumerate() {
            store(sum, output, vector * apart);
        }
    }
}
