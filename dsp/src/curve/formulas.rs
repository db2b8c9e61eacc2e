//! The built-in curves, a few lines each.

use super::Shape;
use crate::realtime::simd::*;
use core::f32::consts::PI;

#[derive(Clone, Copy)]
pub struct Hard;

impl Shape for Hard {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        clip(x, 1.0)
    }

    /// Moving the bounds instead of the signal makes bias free.
    #[inline(always)]
    fn biased<S: Simd, V: Vector<S>>(self, _: V, bias: V) -> impl Fn(V) -> V {
        let (low, high) = (-bias - 1.0, -bias + 1.0);
        #[inline(always)]
        move |x| limit(x, low, high)
    }
}

/// The hard curve with a parabola from 1 - knee to 1 + knee.
#[derive(Clone, Copy)]
pub struct Knee;

impl Shape for Knee {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, knee: V) -> V {
        let x = limit(x, -knee - 1.0, knee + 1.0);
        let into_bend = x - limit(x, knee - 1.0, -knee + 1.0);
        let curvature = V::splat(x.token(), -0.25) / knee.max(1e-6);
        (into_bend * into_bend.abs()).mul_add(curvature, x)
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], knee: V) -> V::Mask {
        !(has_joint(span, -knee + 1.0) | has_joint(span, knee + 1.0))
    }
}

#[derive(Clone, Copy)]
pub struct Cubic;

impl Shape for Cubic {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        let x = clip(x, 1.5);
        x * polynomial(x * x, [1.0, -4.0 / 27.0])
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _: V) -> V::Mask {
        !has_joint(span, V::splat(span[0].token(), 1.5))
    }
}

#[derive(Clone, Copy)]
pub struct Tanh;

impl Tanh {
    /// Numerator and denominator of a minimax fit on 0 to 7.6, beyond which tanh is 1 to -126 dB.
    #[inline(always)]
    fn fraction<S: Simd, V: Vector<S>>(x: V) -> (V, V) {
        const ABOVE: [f32; 4] = [1.0, 0.129_595_58, 2.987_764_3e-3, 1.183_574_5e-5];
        const BELOW: [f32; 5] = [1.0, 0.462_928_2, 2.396_49e-2, 2.439_182_3e-4, 2.591_799_6e-7];
        let x = clip(x, 7.6);
        (x * polynomial(x * x, ABOVE), polynomial(x * x, BELOW))
    }
}

impl Shape for Tanh {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        let (above, below) = Self::fraction(x);
        above / below
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _: V) -> V::Mask {
        is_short(span, 0.29)
    }
}

#[derive(Clone, Copy)]
pub struct Algebraic;

impl Shape for Algebraic {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        x / x.mul_add(x, 1.0).sqrt()
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _: V) -> V::Mask {
        is_short(span, 0.23)
    }
}

/// With t = tanh(1.25 x), t / (1.25 + t / 4): by the addition theorem, a tanh with a new origin.
#[derive(Clone, Copy)]
pub struct Tube;

impl Shape for Tube {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        let (above, below) = Tanh::fraction(x * 1.25);
        above / above.mul_add(0.25, below * 1.25)
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _: V) -> V::Mask {
        is_short(span, 0.23)
    }
}

#[derive(Clone, Copy)]
pub struct Fold;

impl Shape for Fold {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        const TAYLOR: [f32; 6] =
            [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
        // Reduced in turns, which is exact, so that no input can leave the series' range.
        let turns = x * (0.5 / PI);
        let turns = turns - turns.round_ties_even();
        let angle = turns.min(-turns + 0.5).max(-turns - 0.5) * (2.0 * PI);
        angle * polynomial(angle * angle, TAYLOR)
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _: V) -> V::Mask {
        is_short(span, 0.5)
    }
}

/// Whether two pieces of an odd curve meet within the span, at `joint` or at its mirror image.
#[inline(always)]
fn has_joint<S: Simd, V: Vector<S>>([low, high]: [V; 2], joint: V) -> V::Mask {
    low.simd_lt(joint) & high.simd_gt(joint) | low.simd_lt(-joint) & high.simd_gt(-joint)
}

/// The error of three points is the fifth power of the span, times the curve's fifth derivative,
/// over 336,000. That sets the `longest` span for each curve.
#[inline(always)]
fn is_short<S: Simd, V: Vector<S>>([low, high]: [V; 2], longest: f32) -> V::Mask {
    (high - low).simd_lt(longest)
}

#[inline(always)]
fn clip<S: Simd, V: Vector<S>>(x: V, bound: f32) -> V {
    x.max(-bound).min(bound)
}

/// Horner's rule. The constant term comes first.
#[inline(always)]
fn polynomial<S: Simd, V: Vector<S>, const N: usize>(x: V, coefficients: [f32; N]) -> V {
    let mut sum = V::splat(x.token(), coefficients[N - 1]);
    for index in (0..N - 1).rev() {
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}
