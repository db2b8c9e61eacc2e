//! What the interpolators ask of a number. Implement these to count or model the arithmetic.

use core::ops::{Add, Div, Mul, Shr, Sub};

/// A floating-point number.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// The number nearest to `count`.
    fn from_count(count: usize) -> Self;
}

impl Real for f32 {
    #[inline]
    fn from_count(count: usize) -> Self {
        count as f32
    }
}

impl Real for f64 {
    #[inline]
    fn from_count(count: usize) -> Self {
        count as f64
    }
}

/// A two's complement register.
pub trait Register:
    Copy + Ord + From<i32> + Add<Output = Self> + Sub<Output = Self> + Shr<u32, Output = Self>
{
    /// The width.
    const BITS: u32;

    /// `self` times `fraction` / 2^64, rounded to the nearest whole number.
    fn mul_fraction(self, fraction: i64) -> Self;
}

impl Register for i64 {
    const BITS: u32 = i64::BITS;

    #[inline]
    fn mul_fraction(self, fraction: i64) -> Self {
        ((i128::from(self) * i128::from(fraction) + (1 << 63)) >> 64) as i64
    }
}

impl Register for i32 {
    const BITS: u32 = i32::BITS;

    #[inline]
    fn mul_fraction(self, fraction: i64) -> Self {
        i64::from(self).mul_fraction(fraction) as i32
    }
}
