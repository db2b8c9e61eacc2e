//! Interpolator, curve and decimator in one loop, so that the top rate never touches memory.
//!
//! The decimator is the interpolator's transpose, a triangle of 2L - 1 taps. Each segment feeds
//! the falling side of one triangle and the rising side of the next. Two running sums give both:
//! the sum of sums weighs the samples L - 1 down to 0, and L times the plain sum less that weighs
//! them 1 up to L. The loop has no multiply of its own. For the hard curve and a large L, it gives
//! way to the closed form in `clipped_line`.

use super::clipped_line;
use super::rows::{Row, delayed};
use crate::curve::Shape;
use crate::interpolator::segment::Segment;
use crate::realtime::Block;
use crate::realtime::simd::{
    Floats, Ints, LANES, Simd, SimdBase, SimdFloat, SimdInt, load, vector_starts,
};
use crate::settings::Arithmetic;
use core::ops::Add;

/// Up to this L, stepping along a hard-clipped segment costs about what its closed form does.
const MOST_STEPS: usize = 8;

/// One chunk of one channel at the front rate.
pub struct Pass<'a> {
    pub input: &'a [Row],
    pub output: &'a mut [Row],
    /// The rising side left over from the previous chunk's last segment.
    pub carry: &'a mut f32,
    pub factor: usize,
    /// How many samples late to read the input.
    pub lag: usize,
    pub frames: usize,
}

/// Frame by frame, the output is `level * shape(gain * input) + straight * input`.
#[derive(Clone, Copy)]
pub struct Controls<'a> {
    pub gain: &'a Block,
    pub knee: &'a Block,
    pub bias: &'a Block,
    pub level: &'a Block,
    /// The input taken past the curve but through the same filters. `None` is zero.
    pub straight: Option<&'a Block>,
}

impl Pass<'_> {
    #[inline(always)]
    pub fn run<S: Simd, N: Numbers<S>>(
        self,
        simd: S,
        numbers: N,
        shape: &impl Shape,
        controls: Controls,
    ) {
        let Self { input, output, carry, factor, lag, frames } = self;
        let zero = Floats::splat(simd, 0.0);
        let length = factor as f32;
        let line = StraightLine::new(length);
        let mut rising_before = Floats::splat(simd, *carry);

        for frame in vector_starts(frames) {
            let gain = load(simd, controls.gain, frame);
            let (knee, bias) = (load(simd, controls.knee, frame), load(simd, controls.bias, frame));
            let level = load(simd, controls.level, frame) * (1.0 / (length * length));

            let mut previous = numbers.enter(delayed(simd, input, frame, 0, lag + 1), gain);
            let mut rising = zero;
            for (phase, row) in output.iter_mut().enumerate() {
                let current = numbers.enter(delayed(simd, input, frame, phase, lag), gain);
                let mut segment = numbers.segment(previous, current);
                let (mut sum, mut sum_of_sums) = (zero, zero);
                if let Some(bounds) = shape.plain_bounds(bias).filter(|_| factor > MOST_STEPS) {
                    let start = numbers.leave(segment.accumulator, gain);
                    let slope = numbers.leave(segment.held, gain);
                    (sum, sum_of_sums) = clipped_line::sums(start, slope, bounds, length);
                } else {
                    for _ in 0..factor {
                        sum_of_sums += sum;
                        sum += shape.biased(numbers.leave(segment.step(), gain), knee, bias);
                    }
                }
                let mut complete = sum_of_sums.mul_add(level, rising);
                rising = sum.mul_sub(length, sum_of_sums) * level;

                if let Some(straight) = controls.straight {
                    let straight = load(simd, straight, frame);
                    let start = delayed(simd, input, frame, phase, lag + 1) * straight;
                    let end = delayed(simd, input, frame, phase, lag) * straight;
                    complete += start.mul_add(line.falling, end * line.across);
                    rising += end.mul_add(line.rising, start * line.across);
                }
                row.store(frame, complete);
                previous = current;
            }
            // A frame's first triangle rises in the frame before, which is one lane down.
            let first = load(simd, output[0].chunk(), frame);
            output[0].store(frame, first + rising_before.slide::<{ LANES - 1 }>(rising));
            rising_before = rising;
        }
        *carry = rising_before[(frames + LANES - 1) % LANES];
    }
}

/// The two sums of a segment that meets no curve, as weights on its ends.
struct StraightLine {
    falling: f32,
    rising: f32,
    across: f32,
}

impl StraightLine {
    #[inline(always)]
    fn new(length: f32) -> Self {
        let (across, skew) = ((1.0 - 1.0 / (length * length)) / 6.0, 0.5 / length);
        Self { falling: 0.5 - skew - across, rising: 0.5 + skew - across, across }
    }
}

/// The number format in which the interpolator runs.
pub trait Numbers<S: Simd> {
    type Vector: Copy + Add<Output = Self::Vector>;

    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Self::Vector;
    fn segment(&self, previous: Self::Vector, current: Self::Vector) -> Segment<Self::Vector>;
    /// An output as the curve takes it. `gain` applies once: here or in `enter`.
    fn leave(&self, output: Self::Vector, gain: Floats<S>) -> Floats<S>;
}

pub struct Float {
    reciprocal: f32,
}

impl Float {
    pub fn new(factor: usize) -> Self {
        Self { reciprocal: 1.0 / factor as f32 }
    }
}

impl<S: Simd> Numbers<S> for Float {
    type Vector = Floats<S>;

    #[inline(always)]
    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        sample * gain
    }

    #[inline(always)]
    fn segment(&self, previous: Floats<S>, current: Floats<S>) -> Segment<Floats<S>> {
        Segment::scaled(previous, current, Floats::splat(current.simd, self.reciprocal))
    }

    #[inline(always)]
    fn leave(&self, output: Floats<S>, _: Floats<S>) -> Floats<S> {
        output
    }
}

/// Integers with a gain of L, whose 1/L joins the drive. 24 bits at L = 64 take 30 of the 32.
pub struct Fixed {
    factor: i32,
    /// 2^(N-1).
    steps: f32,
    /// What one unit of the accumulator is worth.
    unit: f32,
}

impl Fixed {
    pub fn new(factor: usize, bits: u32) -> Self {
        let steps = (1 << (bits - 1)) as f32;
        Self {
            factor: factor as i32,
            steps,
            unit: Arithmetic::FIXED_FULL_SCALE / (steps * factor as f32),
        }
    }
}

impl<S: Simd> Numbers<S> for Fixed {
    type Vector = Ints<S>;

    #[inline(always)]
    fn enter(&self, sample: Floats<S>, _: Floats<S>) -> Ints<S> {
        let scaled = sample * (self.steps / Arithmetic::FIXED_FULL_SCALE);
        scaled.max(-self.steps).min(self.steps - 1.0).round_ties_even().to_int()
    }

    #[inline(always)]
    fn segment(&self, previous: Ints<S>, current: Ints<S>) -> Segment<Ints<S>> {
        Segment::unscaled(previous, current, previous * self.factor)
    }

    #[inline(always)]
    fn leave(&self, output: Ints<S>, gain: Floats<S>) -> Floats<S> {
        output.to_float::<Floats<S>>() * (gain * self.unit)
    }
}
