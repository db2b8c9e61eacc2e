//! Minimum-phase half-bands: two chains of first-order allpass sections, one for the even
//! samples and one for the odd.
//!
//! Each output needs the one before, so the speed is set by how long a section takes, and not by how
//! many there are. The two chains run side by side in one vector, and all the later half-bands run in
//! one loop, so that they wait at the same time.

use super::design::{HALF_BANDS, INNER_SECTIONS};
use super::elliptic::{Coefficients, MOST_SECTIONS};
use super::rows::Row;
use crate::realtime::CHUNK;
use crate::realtime::simd::*;
use core::array;
use fearless_simd::f32x4;

/// Delays `input` by a fraction of a frame, with one section.
pub fn delay(coefficient: f32, state: &mut f32, input: &[f32], output: &mut [f32]) {
    let mut last = *state;
    for (output, &sample) in output.iter_mut().zip(input) {
        let next = sample - coefficient * last;
        (*output, last) = (coefficient * next + last, next);
    }
    *state = last;
}

/// Compiles `$body` for each of some values of a number, so that its loops unroll and their states
/// can stay in registers.
macro_rules! unrolled {
    ($number:expr, $name:ident in [$($value:literal),*] => $body:block) => {
        match $number {
            $($value => {
                const $name: usize = $value;
                $body
            })*
            _ => {}
        }
    };
}

/// The memory of every half-band's chains, in one direction.
#[derive(Clone, Copy, Default)]
pub struct Chains([[[f32; 2]; MOST_SECTIONS]; HALF_BANDS]);

type Designs = [Coefficients; HALF_BANDS];

impl Chains {
    /// The first half-band up.
    #[inline(always)]
    pub fn first_up<S: Simd>(
        &mut self,
        simd: S,
        designs: &Designs,
        low: &[f32],
        [even, odd]: &mut [Row; 2],
    ) {
        let mut running = self.start(simd, designs, 0);
        unrolled!(designs[0].sections, SECTIONS in [3, 4, 5] => {
            for ((&sample, even), odd) in low.iter().zip(even.chunk_mut()).zip(odd.chunk_mut()) {
                [*even, *odd] = running.up(SECTIONS, sample);
            }
        });
        self.save(0, running);
    }

    /// The first half-band down.
    #[inline(always)]
    pub fn first_down<S: Simd>(
        &mut self,
        simd: S,
        designs: &Designs,
        [even, odd]: [&[f32]; 2],
        low: &mut [f32],
    ) {
        let mut running = self.start(simd, designs, 0);
        unrolled!(designs[0].sections, SECTIONS in [3, 4, 5] => {
            for ((sample, &even), &odd) in low.iter_mut().zip(even).zip(odd) {
                *sample = 0.5 * running.twice_down(SECTIONS, [even, odd]);
            }
        });
        self.save(0, running);
    }

    /// The later half-bands up, from the two rows of `low` to all of `high`.
    #[inline(always)]
    pub fn later_up<S: Simd>(
        &mut self,
        simd: S,
        designs: &Designs,
        low: &[Row],
        high: &mut [Row],
        frames: usize,
    ) {
        let mut later: [_; HALF_BANDS - 1] =
            array::from_fn(|index| self.start(simd, designs, index + 1));
        unrolled!(high.len(), FRONT in [4, 8, 16] => {
            for frame in 0..frames.min(CHUNK) {
                let mut samples = [0.0; FRONT];
                [samples[0], samples[1]] = [low[0].chunk()[frame], low[1].chunk()[frame]];
                for index in 0..FRONT.ilog2() as usize - 1 {
                    let (lower, pairs) = (samples, samples.as_chunks_mut().0);
                    for (pair, &sample) in pairs.iter_mut().zip(&lower[..2 << index]) {
                        *pair = later[index].up(INNER_SECTIONS[index], sample);
                    }
                }
                for (row, sample) in high.iter_mut().zip(samples) {
                    row.chunk_mut()[frame] = sample;
                }
            }
        });
        (1..).zip(later).for_each(|(half_band, running)| self.save(half_band, running));
    }

    /// The later half-bands down, from all the rows of `high` to the two of `low`.
    #[inline(always)]
    pub fn later_down<S: Simd>(
        &mut self,
        simd: S,
        designs: &Designs,
        high: &[Row],
        low: &mut [Row],
        frames: usize,
    ) {
        let mut later: [_; HALF_BANDS - 1] =
            array::from_fn(|index| self.start(simd, designs, index + 1));
        unrolled!(high.len(), FRONT in [4, 8, 16] => {
            for frame in 0..frames.min(CHUNK) {
                let mut samples: [f32; FRONT] = array::from_fn(|row| high[row].chunk()[frame]);
                for index in (0..FRONT.ilog2() as usize - 1).rev() {
                    for at in 0..2 << index {
                        let pair = [samples[2 * at], samples[2 * at + 1]];
                        samples[at] = later[index].twice_down(INNER_SECTIONS[index], pair);
                    }
                }
                for (row, sample) in low[..2].iter_mut().zip(samples) {
                    row.chunk_mut()[frame] = sample * (2.0 / FRONT as f32);
                }
            }
        });
        (1..).zip(later).for_each(|(half_band, running)| self.save(half_band, running));
    }

    #[inline(always)]
    fn start<S: Simd>(&self, simd: S, designs: &Designs, half_band: usize) -> Running<S> {
        Running {
            coefficients: array::from_fn(|index| in_lanes(simd, designs[half_band].pairs[index])),
            states: array::from_fn(|index| in_lanes(simd, self.0[half_band][index])),
        }
    }

    #[inline(always)]
    fn save<S: Simd>(&mut self, half_band: usize, running: Running<S>) {
        self.0[half_band] = running.states.map(|state| [state[0], state[1]]);
    }
}

/// Both chains of a half-band in registers, a lane each.
struct Running<S: Simd> {
    coefficients: [f32x4<S>; MOST_SECTIONS],
    states: [f32x4<S>; MOST_SECTIONS],
}

impl<S: Simd> Running<S> {
    /// The even and the odd sample that one sample becomes.
    #[inline(always)]
    fn up(&mut self, sections: usize, sample: f32) -> [f32; 2] {
        self.step(sections, f32x4::splat(self.states[0].simd, sample))
    }

    /// Twice the sample that two become.
    #[inline(always)]
    fn twice_down(&mut self, sections: usize, [even, odd]: [f32; 2]) -> f32 {
        let [first, second] = self.step(sections, in_lanes(self.states[0].simd, [odd, even]));
        first + second
    }

    /// Each section is (a + 1/z) / (1 + a/z), in a form whose state is one multiply-add from the last.
    #[inline(always)]
    fn step(&mut self, sections: usize, mut samples: f32x4<S>) -> [f32; 2] {
        for (state, &coefficient) in self.states[..sections].iter_mut().zip(&self.coefficients) {
            let last = core::mem::replace(state, state.mul_add(-coefficient, samples));
            samples = state.mul_add(coefficient, last);
        }
        [samples[0], samples[1]]
    }
}

#[inline(always)]
fn in_lanes<S: Simd>(simd: S, [first, second]: [f32; 2]) -> f32x4<S> {
    f32x4::from_slice(simd, &[first, second, 0.0, 0.0])
}
