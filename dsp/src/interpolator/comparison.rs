//! Other ways to the same outputs, to measure Lyons' scheme against. Each is slower or worse.

use super::fixed::FixedInterpolator;
use super::number::Real;
use super::streaming::{Interpolate, checked_factor, for_each_segment};
use crate::error::Error;

/// The schoolbook formula for a point on a line, worked out afresh for every output.
#[derive(Clone, Debug)]
pub struct TwoPoint<T> {
    factor: usize,
    previous: T,
}

impl<T: Real> TwoPoint<T> {
    /// An interpolator by `factor`.
    ///
    /// # Errors
    /// [`Error::ZeroFactor`].
    pub fn new(factor: u32) -> Result<Self, Error> {
        Ok(Self { factor: checked_factor(factor)?, previous: T::from_count(0) })
    }
}

impl<T: Real> Interpolate for TwoPoint<T> {
    type Sample = T;

    fn factor(&self) -> usize {
        self.factor
    }

    fn process(&mut self, input: &[T], output: &mut [T]) -> usize {
        let (x0, x1) = (T::from_count(0), T::from_count(self.factor));
        for_each_segment(self.factor, &mut self.previous, input, output, |y0, y1, outputs| {
            for (index, y) in outputs.iter_mut().enumerate() {
                let x = T::from_count(index + 1);
                *y = (y0 * (x1 - x) + y1 * (x - x0)) / (x1 - x0);
            }
        })
    }

    fn reset(&mut self) {
        self.previous = T::from_count(0);
    }
}

/// L - 1 zeros after each input, then a triangular FIR of 2L - 1 taps, zeros multiplied and all.
#[derive(Debug)]
pub struct TriangularFir<'a, T> {
    /// One side of the triangle, 1/L up to (L-1)/L. The centre tap is 1 and needs no multiply.
    slope: &'a [T],
    delay_line: &'a mut [T],
}

impl<'a, T: Real> TriangularFir<'a, T> {
    /// An interpolator by `factor` that keeps its taps and delay line in `memory`.
    ///
    /// # Errors
    /// [`Error::ZeroFactor`], or [`Error::MemoryTooSmall`] unless `memory` holds 3L values.
    pub fn new(factor: u32, memory: &'a mut [T]) -> Result<Self, Error> {
        let factor = checked_factor(factor)?;
        let (needed, available) = (factor.saturating_mul(3), memory.len());
        if available < needed {
            return Err(Error::MemoryTooSmall { needed, available });
        }
        let (slope, delay_line) = memory[..needed - 2].split_at_mut(factor - 1);
        for (index, tap) in slope.iter_mut().enumerate() {
            *tap = T::from_count(index + 1) / T::from_count(factor);
        }
        delay_line.fill(T::from_count(0));
        Ok(Self { slope, delay_line })
    }

    fn filter(&mut self, sample: T) -> T {
        self.delay_line.rotate_right(1);
        self.delay_line[0] = sample;
        let line = &*self.delay_line;
        let sides = self.slope.iter().zip(line).chain(self.slope.iter().zip(line.iter().rev()));
        sides.fold(line[self.slope.len()], |sum, (&tap, &delayed)| sum + tap * delayed)
    }
}

impl<T: Real> Interpolate for TriangularFir<'_, T> {
    type Sample = T;

    fn factor(&self) -> usize {
        self.slope.len() + 1
    }

    fn process(&mut self, input: &[T], output: &mut [T]) -> usize {
        let zero = T::from_count(0);
        for_each_segment(self.factor(), &mut { zero }, input, output, |_, current, outputs| {
            for (index, output) in outputs.iter_mut().enumerate() {
                *output = self.filter(if index == 0 { current } else { zero });
            }
        })
    }

    fn reset(&mut self) {
        self.delay_line.fill(T::from_count(0));
    }
}

/// Fixed point with the 1/L before the accumulator, the form that Lyons warns of: the accumulator
/// keeps every rounding error, so the output wanders off.
#[derive(Clone, Debug)]
pub struct ScaleFirst(FixedInterpolator<i64>);

impl ScaleFirst {
    /// An interpolator by `factor` for samples of N `bits`.
    ///
    /// # Errors
    /// Those of [`FixedInterpolator::new`].
    pub fn new(factor: u32, bits: u32) -> Result<Self, Error> {
        FixedInterpolator::new(factor, bits).map(Self)
    }
}

impl Interpolate for ScaleFirst {
    type Sample = i64;

    fn factor(&self) -> usize {
        self.0.factor()
    }

    fn process(&mut self, input: &[i64], output: &mut [i64]) -> usize {
        self.0.run(input, output, self.0.scaler(), |sum| sum)
    }

    fn reset(&mut self) {
        self.0.reset();
    }
}
