//! Linear-phase crossovers with the slopes of Linkwitz-Riley, that can be swept and need no FFT.
//!
//! A Butterworth low-pass run forwards and then backwards has no phase. It is the real plus the
//! imaginary part of one complex pole p, whose response 1, p, p², ... is cut off after N terms. That
//! sum factors: four terms one frame apart, times four terms four frames apart, and so on. So 1,536
//! taps take 22, and reading each factor's taps in reverse runs the filter backwards.
//!
//! Each band is the difference of two low-passes, so the bands add up to the input exactly.

mod complex;
mod factor;

use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::MOST_SPLITS;
use alloc::{boxed::Box, vec, vec::Vec};
use factor::{Factor, MOST_TAPS, RADIX, tune};

pub struct Linear {
    /// Each split has its own factors.
    factors: [Box<[Factor]>; MOST_SPLITS],
    /// Each channel and split has a memory for the way forwards and one for the way backwards.
    memories: Box<[[[Memory; 2]; MOST_SPLITS]]>,
    latency: usize,
}

/// The input of each factor, real and imaginary.
type Memory = Box<[[DelayLine; 2]]>;

impl Linear {
    /// The longest filters whose latency is at most `budget`.
    pub fn new(channels: usize, budget: usize) -> Self {
        let factor = |(taps, stride)| Factor::new(taps, stride);
        let factors: Vec<Factor> = taps_and_strides(budget).map(factor).collect();
        let lines = |factor: &Factor| [(); 2].map(|()| DelayLine::new(factor.span()));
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
        let Some((highest, lower)) = bands.split_last_mut() else { return };
        let splits = self.factors.iter().zip(&mut self.memories[channel]);
        let [smoothed, below, re, im] = &mut [[0.0; CHUNK]; 4];
        vectorized!(isa, simd => {
            // The bilinear transform's two zeros, which all the low-passes share.
            let three = input.delayed(2);
            for frame in vector_starts(simd, frames) {
                let outer = load(simd, three, frame) + load(simd, three, frame + 2);
                store(outer * 0.25 + load(simd, three, frame + 1) * 0.5, smoothed, frame);
            }
            for (band, (factors, memories)) in lower.iter_mut().zip(splits) {
                for (memory, is_backwards) in memories.iter_mut().zip([false, true]) {
                    // The first factor's imaginary input stays zero.
                    let first = &mut memory[0][0].chunk_mut()[..CHUNK];
                    for frame in vector_starts(simd, frames) {
                        let forwards = load(simd, re, frame) + load(simd, im, frame);
                        let x = if is_backwards { forwards } else { load(simd, smoothed, frame) };
                        store(x, first, frame);
                    }
                    low_pass(simd, factors, memory, is_backwards, [re, im], frames);
                }
                for frame in vector_starts(simd, frames) {
                    let low = load(simd, re, frame) + load(simd, im, frame);
                    store(low - load(simd, below, frame), band.chunk_mut(), frame);
                    store(low, below, frame);
                }
            }
            for frame in vector_starts(simd, frames) {
                let whole = load(simd, input.delayed(self.latency), frame);
                store(whole - load(simd, below, frame), highest.chunk_mut(), frame);
            }
        });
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

/// One way through the Butterworth low-pass, from the chunk in its first line to two parts, whose sum
/// is the output.
#[inline(always)]
fn low_pass<S: Simd>(
    simd: S,
    factors: &[Factor],
    memory: &mut [[DelayLine; 2]],
    is_backwards: bool,
    [last_re, last_im]: [&mut Block; 2],
    frames: usize,
) {
    for (index, factor) in factors.iter().enumerate() {
        let Some(([re, im], later)) = memory[index..].split_first_mut() else { return };
        let input = [re.delayed(factor.span()), im.delayed(factor.span())];
        let output = match later.first_mut() {
            Some([re, im]) => [re.chunk_mut(), im.chunk_mut()],
            None => [&mut last_re[..], last_im],
        };
        factor.apply(simd, input, is_backwards, output, frames);
        re.advance(frames);
        im.advance(frames);
    }
}
