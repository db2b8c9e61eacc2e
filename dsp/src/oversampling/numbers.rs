//! The forms that the interpolator takes, on vectors.

use crate::interpolator::segment::Segment;
use crate::realtime::simd::*;
use crate::settings::{Arithmetic, Front};

/// Which [`Numbers`] the interpolator uses.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Float,
    Bowed,
    Fixed { bits: u32 },
}

impl Form {
    pub fn of(arithmetic: Arithmetic, bits: u32, front: Front, factor: u32) -> Self {
        // From here on it is the straight line that aliases, and no longer the steps along it.
        let line_is_the_limit = front.times() >= 8 && factor >= 4 * front.times();
        match arithmetic {
            Arithmetic::Fixed => Self::Fixed { bits },
            Arithmetic::Float if line_is_the_limit => Self::Bowed,
            Arithmetic::Float => Self::Float,
        }
    }
}

/// Evaluates `$body` with `$numbers` bound to the [`Numbers`] of `$form`.
macro_rules! with_numbers {
    ($form:expr, $factor:expr, $numbers:ident => $body:expr) => {{
        use $crate::oversampling::numbers::{Bowed, Fixed, Float, Form};
        match $form {
            Form::Float => {
                let $numbers = Float::new($factor);
                $body
            }
            Form::Bowed => {
                let $numbers = Bowed::new($factor);
                $body
            }
            Form::Fixed { bits } => {
                let $numbers = Fixed::new($factor, bits);
                $body
            }
        }
    }};
}
pub(crate) use with_numbers;

/// One form of the interpolator. `gain` applies once: on the way in or on the way out.
pub trait Numbers<S: Simd> {
    type Input: Copy;

    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Self::Input;

    /// Gives the outputs from the second of three `inputs` to the third, as the curve takes them.
    fn steps(&self, inputs: [Self::Input; 3], gain: Floats<S>) -> impl FnMut() -> Floats<S>;

    /// An input as the curve takes it.
    #[inline(always)]
    fn level(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        sample * gain
    }

    /// What multiplies the square of the step's number, given three `levels`. `None` is zero.
    #[inline(always)]
    fn bow(&self, _levels: [Floats<S>; 3]) -> Option<Floats<S>> {
        None
    }
}

pub struct Float {
    reciprocal: f32,
}

impl Float {
    pub fn new(factor: usize) -> Self {
        Self { reciprocal: 1.0 / factor as f32 }
    }

    #[inline(always)]
    fn segment<S: Simd, V: Vector<S>>(&self, previous: V, current: V) -> Segment<V> {
        Segment::scaled(previous, current, V::splat(current.token(), self.reciprocal))
    }
}

impl<S: Simd> Numbers<S> for Float {
    type Input = Floats<S>;

    #[inline(always)]
    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        sample * gain
    }

    #[inline(always)]
    fn steps(
        &self,
        [_, previous, current]: [Floats<S>; 3],
        _: Floats<S>,
    ) -> impl FnMut() -> Floats<S> {
        let mut segment = self.segment(previous, current);
        #[inline(always)]
        move || segment.step()
    }
}

/// The scheme twice over: the second difference is held, and accumulates into the first.
///
/// That bows each line into a parabola, which is placed so that it leaves the line's mean and slope
/// alone. So the decimator sees no change until a curve bends it, and the droop stays as it is.
pub struct Bowed {
    line: Float,
    length: f32,
}

impl Bowed {
    pub fn new(factor: usize) -> Self {
        Self { line: Float::new(factor), length: factor as f32 }
    }

    #[inline(always)]
    fn half_second_difference<S: Simd, V: Vector<S>>(
        &self,
        [earlier, previous, current]: [V; 3],
    ) -> V {
        ((current - previous) - (previous - earlier)) * (0.5 / (self.length * self.length))
    }
}

impl<S: Simd> Numbers<S> for Bowed {
    type Input = Floats<S>;

    #[inline(always)]
    fn enter(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        sample * gain
    }

    /// Step j is the line plus bow x ((j - (L + 1) / 2)² - (L² - 1) / 12).
    #[inline(always)]
    fn steps(&self, inputs: [Floats<S>; 3], _: Floats<S>) -> impl FnMut() -> Floats<S> {
        let (bow, length) = (self.half_second_difference(inputs), self.length);
        let mut line = self.line.segment(inputs[1], inputs[2]);
        line.accumulator += bow * ((length + 1.0) * (length + 2.0) / 6.0);
        let mut slope = Segment { accumulator: line.held - bow * (length + 2.0), held: bow + bow };
        #[inline(always)]
        move || {
            line.held = slope.step();
            line.step()
        }
    }

    #[inline(always)]
    fn bow(&self, levels: [Floats<S>; 3]) -> Option<Floats<S>> {
        Some(self.half_second_difference(levels))
    }
}

/// Integers with a gain of L, whose 1/L joins the drive. 24 bits at L = 64 take 30 of the 32.
pub struct Fixed {
    factor: i32,
    /// Full scale is this many integers: 2^(N-1).
    full_scale: f32,
    /// What one unit of the accumulator is worth.
    unit: f32,
}

impl Fixed {
    pub fn new(factor: usize, bits: u32) -> Self {
        let full_scale = (1 << (bits - 1)) as f32;
        Self {
            factor: factor as i32,
            full_scale,
            unit: Arithmetic::FIXED_FULL_SCALE / (full_scale * factor as f32),
        }
    }

    #[inline(always)]
    fn leave<S: Simd>(&self, accumulator: Ints<S>, gain: Floats<S>) -> Floats<S> {
        accumulator.to_float::<Floats<S>>() * (gain * self.unit)
    }
}

impl<S: Simd> Numbers<S> for Fixed {
    type Input = Ints<S>;

    #[inline(always)]
    fn enter(&self, sample: Floats<S>, _: Floats<S>) -> Ints<S> {
        let scaled = sample * (self.full_scale / Arithmetic::FIXED_FULL_SCALE);
        scaled.max(-self.full_scale).min(self.full_scale - 1.0).round_ties_even().to_int()
    }

    #[inline(always)]
    fn steps(
        &self,
        [_, previous, current]: [Ints<S>; 3],
        gain: Floats<S>,
    ) -> impl FnMut() -> Floats<S> {
        let mut segment = Segment::unscaled(previous, current, previous * self.factor);
        #[inline(always)]
        move || self.leave::<S>(segment.step(), gain)
    }

    #[inline(always)]
    fn level(&self, sample: Floats<S>, gain: Floats<S>) -> Floats<S> {
        self.leave::<S>(Numbers::<S>::enter(self, sample, gain) * self.factor, gain)
    }
}
