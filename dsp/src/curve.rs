//! The transfer curves, a few lines each.

use crate::realtime::simd::{Floats, Path, Simd, SimdBase, SimdFloat, limit, vectorized};
use crate::settings::{Curve, Settings, gain};
use core::f32::consts::PI;

/// A curve that works on vectors. Its ceiling is 1.
pub trait Shape {
    fn at<S: Simd>(&self, x: Floats<S>, knee: Floats<S>) -> Floats<S>;

    /// The curve moved along by `bias`, and back through the origin so that silence stays silent.
    #[inline(always)]
    fn biased<S: Simd>(&self, x: Floats<S>, knee: Floats<S>, bias: Floats<S>) -> Floats<S> {
        self.at(x + bias, knee) - self.at(bias, knee)
    }

    /// The bounds of the biased curve, if all that it does is clip to them.
    #[inline(always)]
    fn plain_bounds<S: Simd>(&self, _bias: Floats<S>) -> Option<[Floats<S>; 2]> {
        None
    }
}

/// Evaluates `$body` with `$shape` bound to the [`Shape`] of `$curve`.
macro_rules! with_shape {
    ($curve:expr, $has_knee:expr, $shape:ident => $body:expr) => {{
        use $crate::{curve as shapes, settings::Curve};
        match $curve {
            Curve::Hard if $has_knee => with_shape!(@bind $shape = shapes::Knee, $body),
            Curve::Hard => with_shape!(@bind $shape = shapes::Hard, $body),
            Curve::Cubic => with_shape!(@bind $shape = shapes::Cubic, $body),
            Curve::Tanh => with_shape!(@bind $shape = shapes::Tanh, $body),
            Curve::Algebraic => with_shape!(@bind $shape = shapes::Algebraic, $body),
            Curve::Tube => with_shape!(@bind $shape = shapes::Tube, $body),
            Curve::Fold => with_shape!(@bind $shape = shapes::Fold, $body),
        }
    }};
    (@bind $shape:ident = $value:expr, $body:expr) => {{
        let $shape = $value;
        $body
    }};
}
pub(crate) use with_shape;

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

pub struct Cubic;

impl Shape for Cubic {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        let x = clip(x, 1.5);
        x * polynomial(x * x, [1.0, -4.0 / 27.0])
    }
}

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

pub struct Algebraic;

impl Shape for Algebraic {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        x / x.mul_add(x, 1.0).sqrt()
    }
}

/// With t = tanh(1.25 x), t / (1.25 + t / 4): by the addition theorem, a tanh with a new origin.
pub struct Tube;

impl Shape for Tube {
    #[inline(always)]
    fn at<S: Simd>(&self, x: Floats<S>, _: Floats<S>) -> Floats<S> {
        let (above, below) = Tanh::fraction(x * 1.25);
        above / above.mul_add(0.25, below * 1.25)
    }
}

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

impl Curve {
    /// Whether the curve treats both signs alike, and so makes no DC.
    pub(crate) fn is_symmetric(self) -> bool {
        self != Self::Tube
    }
}

impl Settings {
    /// Replaces each level in `levels` with what drive, bias, curve and ceiling make of it.
    /// This is for drawing the curve: on sound it would alias.
    pub fn transfer(&self, levels: &mut [f32]) {
        self.within_range().transfer_on(Path::detect(), levels);
    }

    /// Replaces each peak with the furthest that the curve gets on the way there, at unity gain.
    pub(crate) fn reach_on(&self, path: Path, peaks: &mut [f32]) {
        if self.curve == Curve::Fold {
            let bias = self.bias_percent / 100.0;
            peaks.iter_mut().for_each(|x| *x = x.clamp(-PI / 2.0 - bias, PI / 2.0 - bias));
        }
        Self { drive_db: 0.0, ceiling_db: 0.0, ..*self }.transfer_on(path, peaks);
    }

    pub(crate) fn transfer_on(&self, path: Path, levels: &mut [f32]) {
        with_shape!(self.curve, self.knee_percent > 0.0, shape => {
            vectorized!(path, simd => self.transfer_through(simd, &shape, levels))
        });
    }

    #[inline(always)]
    fn transfer_through<S: Simd>(&self, simd: S, shape: &impl Shape, levels: &mut [f32]) {
        let knee = Floats::splat(simd, self.knee_percent / 100.0);
        let bias = Floats::splat(simd, self.bias_percent / 100.0);
        let (curve_gain, ceiling) = (self.curve_gain(), gain(self.ceiling_db));
        for levels in levels.chunks_mut(Floats::<S>::LEN) {
            let mut x = Floats::splat(simd, 0.0);
            x.as_mut_slice()[..levels.len()].copy_from_slice(levels);
            let y = shape.biased(x * curve_gain, knee, bias) * ceiling;
            levels.copy_from_slice(&y.as_slice()[..levels.len()]);
        }
    }
}
