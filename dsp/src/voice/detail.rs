//! Detail: takes each peak's excess out as a smooth bump, so that the treble on it is not chopped.
//!
//! The excess of each polarity is held for the look-ahead, then averaged over the look-ahead, so
//! the bump is at its full height when the peak arrives. A wave that goes from one ceiling to the
//! other within a millisecond has no bass to ride on, and bumps made from its samples would only
//! alias. So an excess counts only as far as it outweighs the opposite one just before it.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{
    Floats, LANES, Simd, SimdBase, SimdFloat, limit, load, store, vector_starts,
};
use crate::realtime::{Block, CHUNK, frames_in};
use alloc::boxed::Box;

/// What the first half-band has to give at 48 kHz.
const LOOK_AHEAD_MS: f64 = 0.5;
const OPPOSITE_WEIGHT: f32 = 2.0;

/// The average's weights. A parabola leaves 4 dB less above 2 kHz than a triangle of this length.
pub struct Kernel(Box<[f32]>);

impl Kernel {
    pub fn new(sample_rate: f64) -> Self {
        let taps = frames_in(LOOK_AHEAD_MS, sample_rate) + 1;
        let weights = (0..taps).map(|tap| ((tap + 1) * (taps - tap)) as f64);
        let total: f64 = weights.clone().sum();
        Self(weights.map(|weight| (weight / total) as f32).collect())
    }

    pub fn look_ahead(&self) -> usize {
        self.0.len() - 1
    }
}

#[derive(Clone)]
pub struct Detail {
    excess: DelayLine,
    held_above: DelayLine,
    held_below: DelayLine,
    net: DelayLine,
    bump: DelayLine,
    /// The frames that an excess takes to leave every line, and those that the last one still needs.
    drain: usize,
    busy: usize,
}

impl Detail {
    /// One whose bump can be read up to `longest_delay` frames late.
    pub fn new(kernel: &Kernel, longest_delay: usize) -> Self {
        let line = DelayLine::new(kernel.look_ahead());
        Self {
            excess: line.clone(),
            held_above: line.clone(),
            held_below: line.clone(),
            net: line,
            bump: DelayLine::new(longest_delay),
            drain: CHUNK + 2 * kernel.look_ahead() + longest_delay,
            busy: 0,
        }
    }

    pub fn clear(&mut self) {
        self.lines().into_iter().for_each(DelayLine::clear);
        self.busy = 0;
    }

    /// To be called for a chunk that has an excess, before [`process`](Self::process).
    pub fn wake(&mut self) {
        self.busy = self.drain;
    }

    pub fn is_busy(&self) -> bool {
        self.busy > 0
    }

    /// Works out the bump for a chunk that meets the ceiling at 1 / `gain`.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        kernel: &Kernel,
        samples: &[f32],
        [gain, amount]: [&Block; 2],
        frames: usize,
    ) {
        let (span, zero) = (kernel.look_ahead(), Floats::splat(simd, 0.0));
        for frame in vector_starts(frames) {
            let (x, ceiling) = (load(simd, samples, frame), load(simd, gain, frame).recip());
            let excess = (x - limit(x, -ceiling, ceiling)) * load(simd, amount, frame);
            store(excess, self.excess.chunk_mut(), frame);
        }
        for frame in vector_starts(frames) {
            let (mut highest, mut lowest) = (zero, zero);
            for excess in self.excess.delayed(span)[frame..][..span + LANES].array_windows() {
                let excess = Floats::load_array_ref(simd, excess);
                (highest, lowest) = (highest.max(excess), lowest.min(excess));
            }
            store(highest, self.held_above.chunk_mut(), frame);
            store(-lowest, self.held_below.chunk_mut(), frame);
        }
        for frame in vector_starts(frames) {
            let above = load(simd, self.held_above.delayed(0), frame);
            let below = load(simd, self.held_below.delayed(0), frame);
            let lately_above = above.max(load(simd, self.held_above.delayed(span), frame));
            let lately_below = below.max(load(simd, self.held_below.delayed(span), frame));
            let above = lately_below.mul_add(-OPPOSITE_WEIGHT, above).max(0.0);
            let below = lately_above.mul_add(-OPPOSITE_WEIGHT, below).max(0.0);
            store(above - below, self.net.chunk_mut(), frame);
        }
        for frame in vector_starts(frames) {
            let mut sum = zero;
            for (&weight, net) in
                kernel.0.iter().zip(self.net.delayed(span)[frame..].array_windows())
            {
                sum = Floats::load_array_ref(simd, net).mul_add(weight, sum);
            }
            store(sum, self.bump.chunk_mut(), frame);
        }
    }

    /// The bump that belongs to the input of `delay` frames ago. `None` is zero.
    pub fn bump(&self, kernel: &Kernel, delay: usize) -> Option<&[f32]> {
        self.is_busy().then(|| self.bump.delayed(delay - kernel.look_ahead()))
    }

    /// Ends a chunk.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        if self.is_busy() {
            self.lines().into_iter().for_each(|line| line.advance(frames));
            self.busy = self.busy.saturating_sub(frames);
        }
    }

    fn lines(&mut self) -> [&mut DelayLine; 5] {
        let Self { excess, held_above, held_below, net, bump, .. } = self;
        [excess, held_above, held_below, net, bump]
    }
}
