//! One factor of a linear-phase low-pass: a few taps whose weights are the powers of one ratio.

use super::complex::Complex;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use core::f32::consts::FRAC_1_SQRT_2;

/// The taps of every factor but the last.
pub const RADIX: usize = 4;
pub const MOST_TAPS: usize = RADIX * RADIX;
/// A high split dies away long before the filter ends. With a ratio below this, a factor only delays.
const NEGLIGIBLE: f32 = 1e-9;

#[derive(Clone)]
#[repr(C, align(64))]
pub struct Factor {
    /// Frame by frame, p to the power of the stride.
    ratio: [Block; 2],
    /// What gives this factor a gain of 1 at DC, so that a sweep cannot bump the level.
    scale: [Block; 2],
    taps: usize,
    /// The taps are this many frames apart.
    stride: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Sweeping,
    Settled,
    Negligible,
}

/// Sets all the factors of a split to each frame's warped `frequency`.
#[inline(always)]
pub fn tune<S: Simd>(simd: S, factors: &mut [Factor], frequency: &Block) {
    let one = Complex::<S> { re: splat(simd, 1.0), im: splat(simd, 0.0) };
    for frame in vector_starts(simd, CHUNK) {
        // The pole at 135 degrees, through the bilinear transform.
        let a = load(simd, frequency, frame) * FRAC_1_SQRT_2;
        let (twice, twice_square) = (a + a, (a + a) * a);
        let size = twice_square + twice + 1.0;
        let mut ratio = Complex { re: (one.re - twice_square) / size, im: twice / size };
        for factor in &mut *factors {
            let mut sum = one;
            for _ in 1..factor.taps {
                sum = sum.mul_add(ratio, one);
            }
            let power = sum.re.mul_add(sum.re, sum.im * sum.im);
            let [re, im] = &mut factor.scale;
            Complex::<S> { re: sum.re / power, im: -sum.im / power }.store([re, im], frame);
            let [re, im] = &mut factor.ratio;
            ratio.store([re, im], frame);
            for _ in 0..RADIX.ilog2() {
                ratio = ratio.mul(ratio);
            }
        }
    }
}

impl Factor {
    pub fn new(taps: usize, stride: usize) -> Self {
        let blank = [[0.0; CHUNK]; 2];
        Self { taps, stride, ratio: blank, scale: blank, state: State::Sweeping }
    }

    /// Takes note of whether its split `is_settled`, once it is tuned.
    pub fn settle(&mut self, is_settled: bool) {
        self.state = match self.ratio[0][0].abs() + self.ratio[1][0].abs() {
            _ if !is_settled => State::Sweeping,
            ..NEGLIGIBLE => State::Negligible,
            _ => State::Settled,
        };
    }

    /// It reads this many frames into the past.
    #[inline(always)]
    pub fn span(&self) -> usize {
        (self.taps - 1) * self.stride
    }

    /// Filters a chunk of `input`, which starts at the oldest tap.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        input: [&[f32]; 2],
        is_backwards: bool,
        output: [&mut [f32]; 2],
        frames: usize,
    ) {
        let taps = Taps { factor: self, input, is_backwards };
        // A constant number of taps unrolls.
        match (self.state, self.taps) {
            (State::Negligible, _) => taps.pass(simd, output, frames),
            (State::Settled, RADIX) => taps.horner::<S, false>(simd, RADIX, output, frames),
            (State::Settled, count) => taps.horner::<S, false>(simd, count, output, frames),
            (State::Sweeping, RADIX) => taps.horner::<S, true>(simd, RADIX, output, frames),
            (State::Sweeping, count) => taps.horner::<S, true>(simd, count, output, frames),
        }
    }
}

/// A factor's input for one chunk.
#[derive(Clone, Copy)]
struct Taps<'a> {
    factor: &'a Factor,
    /// It starts at the oldest tap.
    input: [&'a [f32]; 2],
    is_backwards: bool,
}

impl<'a> Taps<'a> {
    /// The tap whose weight has the ratio to this `power`.
    #[inline(always)]
    fn at(self, power: usize) -> [&'a [f32]; 2] {
        let Factor { taps, stride, .. } = self.factor;
        let start = stride * if self.is_backwards { power } else { taps - 1 - power };
        [&self.input[0][start..][..CHUNK], &self.input[1][start..][..CHUNK]]
    }

    #[inline(always)]
    fn pass<S: Simd>(self, simd: S, [re, im]: [&mut [f32]; 2], frames: usize) {
        let (tap, re, im) = (self.at(0), &mut re[..CHUNK], &mut im[..CHUNK]);
        for frame in vector_starts(simd, frames) {
            Complex::load(simd, tap, frame).store([re, im], frame);
        }
    }

    /// The sum of `count` taps by Horner's rule. Unless it `SWEEPS`, the ratio stays in registers.
    #[inline(always)]
    fn horner<S: Simd, const SWEEPS: bool>(
        self,
        simd: S,
        count: usize,
        [re, im]: [&mut [f32]; 2],
        frames: usize,
    ) {
        let (Factor { ratio, scale, .. }, re, im) =
            (self.factor, &mut re[..CHUNK], &mut im[..CHUNK]);
        let mut taps = [self.at(0); MOST_TAPS];
        for (power, tap) in taps[..count].iter_mut().enumerate() {
            *tap = self.at(power);
        }
        let [lesser @ .., least] = &taps[..count] else { return };
        for frame in vector_starts(simd, frames) {
            let own = if SWEEPS { frame } else { 0 };
            let ratio = Complex::load(simd, [&ratio[0], &ratio[1]], own);
            let mut sum = Complex::load(simd, *least, frame);
            for &tap in lesser.iter().rev() {
                sum = sum.mul_add(ratio, Complex::load(simd, tap, frame));
            }
            sum.mul(Complex::load(simd, [&scale[0], &scale[1]], own)).store([re, im], frame);
        }
    }
}
