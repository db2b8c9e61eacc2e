//! The heart of the scheme, shared by every interpolator here and by the engine's fused loop.

use core::ops::{Add, Mul, Sub};

/// The line between two inputs. `T` is a number, or a vector of independent lines.
#[derive(Clone, Copy)]
pub(crate) struct Segment<T> {
    pub accumulator: T,
    pub held: T,
}

impl<T: Copy + Sub<Output = T>> Segment<T> {
    /// The floating-point form. A float accumulator never forgets a rounding error or a NaN, so
    /// it restarts from `previous`. That is free, and it makes segments independent.
    #[inline(always)]
    pub fn scaled(previous: T, current: T, reciprocal: T) -> Self
    where
        T: Mul<Output = T>,
    {
        Self { accumulator: previous, held: (current - previous) * reciprocal }
    }

    /// The form with a gain of L. `accumulator` is L times `previous`.
    #[inline(always)]
    pub fn unscaled(previous: T, current: T, accumulator: T) -> Self {
        Self { accumulator, held: current - previous }
    }
}

impl<T: Copy + Add<Output = T>> Segment<T> {
    /// The next output.
    #[inline(always)]
    pub fn step(&mut self) -> T {
        self.accumulator = self.accumulator + self.held;
        self.accumulator
    }
}
