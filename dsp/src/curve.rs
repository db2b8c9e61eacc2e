//! The transfer curves, a few lines each.

use crate::realtime::Block;
use crate::realtime::simd::{
    Floats, Isa, LANES, Simd, SimdBase, SimdFloat, limit, load, vectorized,
};
use crate::settings::{Curve, Settings, gain};
use core::f32::consts::PI;

/// A curve that works on vectors. Its ceiling is 1.
pub trait Shape: Copy {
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

/// What the engine must know of a curve beside its [`Shape`].
pub struct Traits {
    /// It treats both signs alike, so it makes no DC.
    pub is_odd: bool,
    /// Up to its ceiling it leaves a signal alone, but for the knee.
    pub is_linear_below_ceiling: bool,
    /// Beyond this input it turns back.
    pub summit: f32,
    /// Auto Gain measures this curve in its place.
    pub is_as_loud_as: Curve,
}

impl Curve {
    pub(crate) fn traits(self) -> Traits {
        let (is_odd, is_linear_below_ceiling, summit, is_as_loud_as) = match self {
            Self::Hard => (true, true, f32::MAX, self),
            Self::Cubic | Self::Tanh | Self::Algebraic => (true, false, f32::MAX, self),
            Self::Tube => (false, false, f32::MAX, self),
            // Driven hard, it wiggles faster than Auto Gain's points can follow.
            Self::Fold => (true, false, PI / 2.0, Self::Tanh),
        };
        Traits { is_odd, is_linear_below_ceiling, summit, is_as_loud_as }
    }
}

/// A shape with the knee and the bias of each frame of a chunk.
#[derive(Clone, Copy)]
pub struct ChunkCurve<'a, T> {
    pub shape: T,
    pub knee: &'a Block,
    pub bias: &'a Block,
}

impl<T: Shape> ChunkCurve<'_, T> {
    /// The curve for the vector at `frame`.
    #[inline(always)]
    pub fn at<S: Simd>(self, simd: S, frame: usize) -> impl Fn(Floats<S>) -> Floats<S> {
        let (knee, bias) = (load(simd, self.knee, frame), load(simd, self.bias, frame));
        #[inline(always)]
        move |x| self.shape.biased(x, knee, bias)
    }

    /// Its bounds, if all that it does is clip to them.
    #[inline(always)]
    pub fn plain_bounds<S: Simd>(self, simd: S, frame: usize) -> Option<[Floats<S>; 2]> {
        self.shape.plain_bounds(load(simd, self.bias, frame))
    }
}

/// A curve that stands still, for drawing and measuring. On sound it would alias.
#[derive(Clone, Copy)]
pub struct Transfer {
    pub curve: Curve,
    /// Both are shares of the ceiling.
    pub knee: f32,
    pub bias: f32,
}

impl Transfer {
    pub fn of(settings: &Settings) -> Self {
        let (knee, bias) = (settings.knee_percent / 100.0, settings.bias_percent / 100.0);
        Self { curve: settings.curve, knee, bias }
    }

    /// Replaces each level x with `after * curve(before * x)`.
    pub fn apply(self, isa: Isa, before: f32, levels: &mut [f32], after: f32) {
        with_shape!(self.curve, self.knee > 0.0, shape => vectorized!(isa, simd => {
            let (knee, bias) = (Floats::splat(simd, self.knee), Floats::splat(simd, self.bias));
            for levels in levels.chunks_mut(LANES) {
                let mut x = Floats::splat(simd, 0.0);
                x.as_mut_slice()[..levels.len()].copy_from_slice(levels);
                let y = shape.biased(x * before, knee, bias) * after;
                levels.copy_from_slice(&y.as_slice()[..levels.len()]);
            }
        }));
    }

    /// Replaces each peak with the furthest that the curve gets on the way there.
    pub fn apply_to_peaks(self, isa: Isa, peaks: &mut [f32]) {
        let summit = self.curve.traits().summit;
        peaks.iter_mut().for_each(|x| *x = x.clamp(-summit - self.bias, summit - self.bias));
        self.apply(isa, 1.0, peaks, 1.0);
    }
}

impl Settings {
    /// Replaces each level in `levels` with what drive, bias, curve and ceiling make of it.
    /// This is for drawing the curve: on sound it would alias.
    pub fn transfer(&self, levels: &mut [f32]) {
        let settings = self.within_range();
        let (drive, ceiling) = (settings.curve_gain(), gain(settings.ceiling_db));
        Transfer::of(&settings).apply(Isa::detect(), drive, levels, ceiling);
    }
}
