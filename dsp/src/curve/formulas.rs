//! The built-in curves, a few lines each.

use super::Shape;
use crate::realtime::simd::{Floats, Simd, SimdBase, SimdFloat, limit};
use core::f32::consts::PI;

#[derive(Clone, Copy)]
pub struct Hard;

impl Shape for Hard {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        clip(x, 1.0)
    }

    /// Moving the bounds instead of the signal makes bias free.
    #[inline(always)]
    fn biased<S: Simd>(&self, x: Floats<S>, _: Floats<S>, bias: Floats<S>) -> Floats<S> {
        limit(x, -bias - 1.0, -bias + 1.0)
    }

    #[inline(always)]
    fn plain_bounds<S: Simd>(&self, bias: Floats<S>) -> Option<[Floats<S>; 2]> {
        Some([-bias - 1.0, -bias + 1.0])
    }
}

/// The hard curve with a parabola from 1 - knee to 1 + knee.
#[derive(Clone, Copy)]
pub struct Knee;

impl Shape for Knee {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, knee: Floats<S>) -> Floats<S> {
        let x = limit(x, -knee - 1.0, knee + 1.0);
        let into_bend = x - limit(x, knee - 1.0, -knee + 1.0);
        let curvature = Floats::splat(x.simd, -0.25) / knee.max(1e-6);
        (into_bend * into_bend.abs()).mul_add(curvature, x)
    }
}

#[derive(Clone, Copy)]
pub struct Cubic;

impl Shape for Cubic {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        let x = clip(x, 1.5);
        x * polynomial(x * x, [1.0, -4.0 / 27.0])
    }
}

#[derive(Clone, Copy)]
pub struct Tanh;

impl Tanh {
    /// Numerator and denominator of a minimax fit on 0 to 7.6, beyond which tanh is 1 to -126 dB.
    #[inline(always)]
    fn fraction<S: Simd>(x: Floats<S>) -> (Floats<S>, Floats<S>) {
        const ABOVE: [f32; 4] = [1.0, 0.129_595_58, 2.987_764_3e-3, 1.183_574_5e-5];
        const BELOW: [f32; 5] = [1.0, 0.462_928_2, 2.396_49e-2, 2.439_182_3e-4, 2.591_799_6e-7];
        let x = clip(x, 7.6);
        (x * polynomial(x * x, ABOVE), polynomial(x * x, BELOW))
    }
}

impl Shape for Tanh {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        let (above, below) = Self::fraction(x);
        above / below
    }
}

#[derive(Clone, Copy)]
pub struct Algebraic;

impl Shape for Algebraic {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        x / x.mul_add(x, 1.0).sqrt()
    }
}

/// With t = tanh(1.25 x), t / (1.25 + t / 4): by the addition theorem, a tanh with a new origin.
#[derive(Clone, Copy)]
pub struct Tube;

impl Shape for Tube {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        let (above, below) = Tanh::fraction(x * 1.25);
        above / above.mul_add(0.25, below * 1.25)
    }
}

#[derive(Clone, Copy)]
pub struct Fold;

impl Shape for Fold {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        const TAYLOR: [f32; 6] =
            [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
        // Reduced in turns, which is exact, so that no input can leave the series' range.
        let turns = x * (0.5 / PI);
        let turns = turns - turns.round_ties_even();
        let angle = turns.min(-turns + 0.5).max(-turns - 0.5) * (2.0 * PI);
        angle * polynomial(angle * angle, TAYLOR)
    }
}

#[inline(always)]
fn clip<S: Simd>(x: Floats<S>, bound: f32) -> Floats<S> {
    x.max(-bound).min(bound)
}

/// Horner's rule. The constant term comes first.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd, coefficients[N - 1]);
    for index in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}
