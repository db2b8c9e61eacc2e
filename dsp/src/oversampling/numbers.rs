//! The interpolator's two number formats, on vectors.

use crate::interpolator::segment::Segment;
use crate::realtime::simd::{Floats, Ints, Simd, SimdBase, SimdFloat, SimdInt};
use crate::settings::Arithmetic;
use core::ops::Add;

/// Evaluates `$body` with `$numbers` bound to [`Fixed`] of `$bits`, or to [`Float`] for `None`.
macro_rules! with_numbers {
    ($bits:expr, $factor:expr, $numbers:ident => $body:expr) => {
        match $bits {
            None => {
                let $numbers = $crate::oversampling::numbers::Float::new($factor);
                $body
            }
            Some(bits) => {
                let $numbers = $crate::oversampling::numbers::Fixed::new($factor, bits);
                $body
            }
        }
    };
}
pub(crate) use with_numbers;

/// The number format in which the interpolator runs.
pub trait Numbers<S: Simd> {
    type Vector: Copy + Add<Output = Self::Vector>;

    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Self::Vector;
    fn segment(&self, previous: Self::Vector, current: Self::Vector) -> Segment<Self::Vector>;
    /// An output as the curve takes it. `gain` applies once: here or in `enter`.
    fn leave(&self, output: Self::Vector, gain: Floats<S>) -> Floats<S>;

    /// An input as the curve takes it.
    #[inline(always)]
    fn level(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        let input = self.enter(sample, gain);
        self.leave(self.segment(input, input).accumulator, gain)
    }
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
