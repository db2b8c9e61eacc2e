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
const MOST_TAPS: usize = RADIX * RADIX;
/// A high split dies away long before the filter ends, and taps below this are left out.
const NEGLIGIBLE: f32 = 1e-8;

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
    /// While the split stands still, these are the weights of the taps, the largest first.
    weights: [[f32; 2]; MOST_TAPS],
    /// This many of them are not negligible. It is `None` while the split moves.
    significant: Option<usize>,
}

impl Linear {
    /// The longest filters whose latency is at most `budget`.
    pub fn new(channels: usize, budget: usize) -> Self {
        let blank = [[0.0; CHUNK]; 2];
        let factor = |(taps, stride)| Factor { taps, stride, ratio: blank, scale: blank, weights: [[0.0; 2]; MOST_TAPS], significant: None };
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
            factors.iter_mut().for_each(|factor| factor.settle(split.is_settled()));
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
        let taps = if budget / stride >= MOST_TAPS { RADIX } else { budget / stride };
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
    let (mut last_im, last) = ([0.0; CHUNK], factors.len() - 1);
    // The first factor's imaginary input stays zero.
    memory[0][0].chunk_mut()[..frames].copy_from_slice(&signal[..frames]);
    for (index, factor) in factors.iter().enumerate() {
        let Some(([re, im], later)) = memory[index..].split_first_mut() else { return };
        let span = (factor.taps - 1) * factor.stride;
        let taps = Taps { factor, input: [re.delayed(span), im.delayed(span)], is_backwards };
        let output = match later.first_mut() {
            Some([re, im]) => [re.chunk_mut(), im.chunk_mut()],
            None => [&mut signal[..], &mut last_im],
        };
        // A constant number of taps unrolls.
        match factor.significant {
            None if factor.taps == RADIX => taps.sweep(simd, RADIX, output, frames),
            None => taps.sweep(simd, factor.taps, output, frames),
            Some(1) if index == last => taps.weigh::<S, false, true>(simd, 1, output, frames),
            Some(count) if index == last => taps.weigh::<S, false, true>(simd, count, output, frames),
            Some(_) if index == 0 => taps.weigh::<S, true, false>(simd, RADIX, output, frames),
            Some(1) => taps.weigh::<S, false, false>(simd, 1, output, frames),
            Some(_) => taps.weigh::<S, false, false>(simd, RADIX, output, frames),
        }
        re.advance(frames);
        im.advance(frames);
    }
    if factors[last].significant.is_none() {
        signal.iter_mut().zip(&last_im).for_each(|(re, im)| *re += im);
    }
}

impl Factor {
    /// Works out the weights, if its split `is_settled`.
    fn settle(&mut self, is_settled: bool) {
        let ([re, im], mut weight) = (self.ratio.map(|part| part[0]), self.scale.map(|part| part[0]));
        for tap in &mut self.weights[..self.taps] {
            *tap = weight;
            weight = [weight[0] * re - weight[1] * im, weight[0] * im + weight[1] * re];
        }
        let is_significant = |[re, im]: &&[f32; 2]| re.abs() + im.abs() > NEGLIGIBLE;
        self.significant = is_settled.then(|| self.weights[..self.taps].iter().take_while(is_significant).count());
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

    /// The factor's output by Horner's rule, with each frame's own ratio.
    #[inline(always)]
    fn sweep<S: Simd>(self, simd: S, count: usize, [re, im]: [&mut [f32]; 2], frames: usize) {
        let (Factor { ratio, scale, .. }, re, im) = (self.factor, &mut re[..CHUNK], &mut im[..CHUNK]);
        for frame in vector_starts(simd, frames) {
            let ratio = Complex::load(simd, [&ratio[0], &ratio[1]], frame);
            let mut sum = Complex::load(simd, self.at(count - 1), frame);
            for power in (0..count - 1).rev() {
                sum = sum.mul_add(ratio, Complex::load(simd, self.at(power), frame));
            }
            sum.mul(Complex::load(simd, [&scale[0], &scale[1]], frame)).store([re, im], frame);
        }
    }

    /// The same from the first `count` weights. The first factor's input is real, and the last has
    /// only the sum of its two parts to give, so each takes half the work.
    #[inline(always)]
    fn weigh<S: Simd, const IS_FIRST: bool, const IS_LAST: bool>(self, simd: S, count: usize, [re, im]: [&mut [f32]; 2], frames: usize) {
        let (re, im, zero) = (&mut re[..CHUNK], &mut im[..CHUNK], splat(simd, 0.0));
        let mut taps = [(self.at(0), [0.0; 2]); MOST_TAPS];
        for (power, (tap, &[a, b])) in taps[..count].iter_mut().zip(&self.factor.weights).enumerate() {
            *tap = (self.at(power), if IS_LAST { [a + b, a - b] } else { [a, b] });
        }
        for frame in vector_starts(simd, frames) {
            let mut sum = Complex::<S> { re: zero, im: zero };
            for &(tap, [a, b]) in taps[..count].iter().rev() {
                let x = Complex::load(simd, tap, frame);
                sum = match (IS_FIRST, IS_LAST) {
                    (true, _) => Complex { re: x.re.mul_add(a, sum.re), im: x.re.mul_add(b, sum.im) },
                    (_, true) => Complex { re: x.re.mul_add(a, sum.re), im: x.im.mul_add(b, sum.im) },
                    _ => x.mul_add(Complex { re: splat(simd, a), im: splat(simd, b) }, sum),
                };
            }
            if IS_LAST { store(sum.re + sum.im, re, frame) } else { sum.store([re, im], frame) }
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
