//! Linear-phase crossovers with the slopes of Linkwitz-Riley, that can be swept and need no FFT.
//!
//! A Butterworth low-pass run forwards and then backwards has no phase. It is the real plus the
//! imaginary part of one complex pole p, whose response 1, p, p², ... is cut off after N terms. That
//! sum factors: four terms one frame apart, times four terms four frames apart, and so on. So 1,536
//! taps take 22, and reading each factor's taps in reverse runs the filter backwards.
//!
//! Each band is the difference of two low-passes, so the bands add up to the input exactly.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::MOST_SPLITS;
use alloc::{boxed::Box, vec, vec::Vec};
use core::f32::consts::FRAC_1_SQRT_2;

/// The taps of every factor but the last.
const RADIX: usize = 4;

pub struct Linear {
    /// Each split has its own factors.
    factors: [Box<[Factor]>; MOST_SPLITS],
    /// Each channel and split has a memory for the way forwards and one for the way backwards.
    memories: Box<[[[Memory; 2]; MOST_SPLITS]]>,
    latency: usize,
}

/// The input of each factor, real and imaginary.
type Memory = Box<[[DelayLine; 2]]>;

#[derive(Clone)]
#[repr(C, align(64))]
struct Factor {
    /// Frame by frame, p to the power of the stride.
    ratio: [Block; 2],
    /// What gives this factor a gain of 1 at DC, so that a sweep cannot bump the level.
    scale: [Block; 2],
    taps: usize,
    /// The taps are this many frames apart.
    stride: usize,
}

impl Linear {
    /// The longest filters whose latency is at most `budget`.
    pub fn new(channels: usize, budget: usize) -> Self {
        let blank = [[0.0; CHUNK]; 2];
        let factor = |(taps, stride)| Factor { taps, stride, ratio: blank, scale: blank };
        let factors: Vec<Factor> = taps_and_strides(budget).map(factor).collect();
        let lines =
            |factor: &Factor| [(); 2].map(|()| DelayLine::new((factor.taps - 1) * factor.stride));
        let both_ways = || [(); 2].map(|()| factors.iter().map(lines).collect());
        Self {
            memories: vec![[(); MOST_SPLITS].map(|()| both_ways()); channels].into(),
            factors: [(); MOST_SPLITS].map(|()| factors.clone().into()),
            latency: Self::latency(budget),
        }
    }

    pub fn latency(budget: usize) -> usize {
        taps_and_strides(budget).map(|(taps, _)| taps).product()
    }

    pub fn clear(&mut self) {
        let memories = self.memories.as_flattened_mut().as_flattened_mut().iter_mut();
        memories.flat_map(|memory| memory.as_flattened_mut()).for_each(DelayLine::clear);
    }

    pub fn tune(&mut self, isa: Isa, splits: &[Ramp]) {
        for (factors, split) in self.factors.iter_mut().zip(splits) {
            vectorized!(isa, simd => tune(simd, factors, split.values()));
        }
    }

    /// `input` must have the latency as its history.
    pub fn process(
        &mut self,
        isa: Isa,
        channel: usize,
        input: &DelayLine,
        bands: &mut [DelayLine],
        frames: usize,
    ) {
        // The bilinear transform's two zeros, which all the low-passes share.
        let mut smoothed = [0.0; CHUNK];
        for (sample, [a, b, c]) in
            smoothed[..frames].iter_mut().zip(input.delayed(2).array_windows())
        {
            *sample = 0.25 * (a + c) + 0.5 * b;
        }
        let Some((highest, lower)) = bands.split_last_mut() else { return };
        let mut below = [0.0; CHUNK];
        for ((band, factors), memories) in
            lower.iter_mut().zip(&self.factors).zip(&mut self.memories[channel])
        {
            let mut low = smoothed;
            for (memory, is_backwards) in memories.iter_mut().zip([false, true]) {
                vectorized!(isa, simd => low_pass(simd, factors, memory, is_backwards, &mut low, frames));
            }
            subtract(&low[..frames], &below, band.chunk_mut());
            below = low;
        }
        subtract(&input.delayed(self.latency)[..frames], &below, highest.chunk_mut());
    }
}

/// The factors of the longest filter that fits in `budget` frames.
fn taps_and_strides(budget: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut stride = 1;
    core::iter::from_fn(move || {
        let taps = if budget / stride >= RADIX * RADIX { RADIX } else { budget / stride };
        let factor = (taps >= RADIX).then_some((taps, stride))?;
        stride *= taps;
        Some(factor)
    })
}

#[inline(always)]
fn tune<S: Simd>(simd: S, factors: &mut [Factor], frequency: &Block) {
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

/// One way through the Butterworth low-pass, in place.
#[inline(always)]
fn low_pass<S: Simd>(
    simd: S,
    factors: &[Factor],
    memory: &mut [[DelayLine; 2]],
    is_backwards: bool,
    signal: &mut Block,
    frames: usize,
) {
    let mut last_im = [0.0; CHUNK];
    // The first factor's imaginary input stays zero.
    memory[0][0].chunk_mut().copy_from_slice(signal);
    for (index, factor) in factors.iter().enumerate() {
        let Some(([re, im], later)) = memory[index..].split_first_mut() else { return };
        let span = (factor.taps - 1) * factor.stride;
        let input = [re.delayed(span), im.delayed(span)];
        let output = match later.first_mut() {
            Some([re, im]) => [re.chunk_mut(), im.chunk_mut()],
            None => [&mut signal[..], &mut last_im],
        };
        // A constant number of taps unrolls.
        match factor.taps {
            RADIX => factor.apply(simd, RADIX, input, is_backwards, output, frames),
            taps => factor.apply(simd, taps, input, is_backwards, output, frames),
        }
        re.advance(frames);
        im.advance(frames);
    }
    signal.iter_mut().zip(&last_im).for_each(|(re, im)| *re += im);
}

impl Factor {
    /// `input` starts at the oldest tap.
    #[inline(always)]
    fn apply<S: Simd>(
        &self,
        simd: S,
        taps: usize,
        input: [&[f32]; 2],
        is_backwards: bool,
        [re, im]: [&mut [f32]; 2],
        frames: usize,
    ) {
        // Horner's rule begins with the tap of least weight.
        let tap = |index: usize| {
            let start = self.stride * if is_backwards { taps - 1 - index } else { index };
            [&input[0][start..][..CHUNK], &input[1][start..][..CHUNK]]
        };
        let (re, im) = (&mut re[..CHUNK], &mut im[..CHUNK]);
        for frame in vector_starts(simd, frames) {
            let ratio = Complex::load(simd, [&self.ratio[0], &self.ratio[1]], frame);
            let mut sum = Complex::load(simd, tap(0), frame);
            for index in 1..taps {
                sum = sum.mul_add(ratio, Complex::load(simd, tap(index), frame));
            }
            sum.mul(Complex::load(simd, [&self.scale[0], &self.scale[1]], frame))
                .store([re, im], frame);
        }
    }
}

fn subtract(from: &[f32], part: &[f32], rest: &mut [f32]) {
    rest.iter_mut().zip(from).zip(part).for_each(|((rest, from), part)| *rest = from - part);
}

#[derive(Clone, Copy)]
struct Complex<S: Simd> {
    re: Floats<S>,
    im: Floats<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    fn load(simd: S, [re, im]: [&[f32]; 2], at: usize) -> Self {
        Self { re: load(simd, re, at), im: load(simd, im, at) }
    }

    #[inline(always)]
    fn store(self, [re, im]: [&mut [f32]; 2], at: usize) {
        store(self.re, re, at);
        store(self.im, im, at);
    }

    #[inline(always)]
    fn mul(self, by: Self) -> Self {
        Self {
            re: self.re.mul_sub(by.re, self.im * by.im),
            im: self.re.mul_add(by.im, self.im * by.re),
        }
    }

    #[inline(always)]
    fn mul_add(self, by: Self, plus: Self) -> Self {
        Self {
            re: self.re.mul_add(by.re, self.im.mul_add(-by.im, plus.re)),
            im: self.re.mul_add(by.im, self.im.mul_add(by.re, plus.im)),
        }
    }
}
