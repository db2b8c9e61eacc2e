//! The transfer curves, and what the engine asks of them.

pub mod formulas;
mod peaks;
mod spline;
mod transfer;

pub use spline::Spline;
pub use transfer::Transfer;

use crate::realtime::Block;
use crate::realtime::simd::*;
use crate::settings::{Curve, Points, Settings};

/// A curve that works on vectors. Its ceiling is 1.
pub trait Shape: Copy {
    fn at<S: Simd, V: Vector<S>>(&self, x: V, knee: V) -> V;

    /// The curve moved along by `bias`, and back through the origin so that silence stays silent.
    #[inline(always)]
    fn biased<S: Simd, V: Vector<S>>(self, knee: V, bias: V) -> impl Fn(V) -> V {
        let offset = self.at(bias, knee);
        #[inline(always)]
        move |x| self.at(x + bias, knee) - offset
    }

    /// The same to the last bit, for a long run of inputs that lie close together.
    #[inline(always)]
    fn follower<S: Simd, V: Vector<S>>(self, knee: V, bias: V) -> impl FnMut(V) -> V {
        self.biased(knee, bias)
    }

    /// The lanes in which the curve is *gentle* over a `span`: so near to a polynomial of the fourth
    /// degree that three points give its sums to -140 dB. None is the safe answer.
    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, span: [V; 2], _knee: V) -> V::Mask {
        V::Mask::splat(span[0].token(), false)
    }

    /// Those lanes, and a function that equals the curve there, to the last bit.
    #[inline(always)]
    fn gentle<S: Simd, V: Vector<S>>(self, span: [V; 2], knee: V) -> (V::Mask, impl Fn(V) -> V) {
        (
            self.is_gentle(span, knee),
            #[inline(always)]
            move |x| self.at(x, knee),
        )
    }
}

/// The curve that is in use.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    BuiltIn(Curve),
    Drawn(Points),
}

/// What the engine must know of a curve beside its [`Shape`].
pub struct Traits {
    /// It treats both signs alike, so it makes no DC.
    pub is_odd: bool,
    /// Up to its ceiling it leaves a signal alone, but for the knee.
    pub is_linear_below_ceiling: bool,
    /// Auto Gain measures this curve in its place.
    pub is_as_loud_as: Choice,
}

impl Choice {
    pub fn of(settings: &Settings) -> Self {
        if settings.drawn { Self::Drawn(settings.points) } else { Self::BuiltIn(settings.curve) }
    }

    /// `settings`, with this curve in place of their own.
    pub fn imposed_on(self, settings: &Settings) -> Settings {
        match self {
            Self::BuiltIn(curve) => Settings { curve, drawn: false, ..*settings },
            Self::Drawn(points) => Settings { points, drawn: true, ..*settings },
        }
    }

    pub fn traits(self) -> Traits {
        use Curve::*;
        let (is_odd, is_linear_below_ceiling, is_as_loud_as) = match self {
            Self::BuiltIn(Hard) => (true, true, self),
            Self::BuiltIn(Cubic | Tanh | Algebraic) => (true, false, self),
            Self::BuiltIn(Tube) => (false, false, self),
            // Driven hard, it wiggles faster than Auto Gain's points can follow.
            Self::BuiltIn(Fold) => (true, false, Self::BuiltIn(Tanh)),
            Self::Drawn(points) => (points.is_mirrored(), false, self),
        };
        Traits { is_odd, is_linear_below_ceiling, is_as_loud_as }
    }
}

/// A [`Choice`] that is ready to be evaluated.
#[expect(clippy::large_enum_variant, reason = "the audio thread builds it, and cannot box it")]
pub enum Prepared {
    BuiltIn(Curve),
    Drawn(Spline),
}

impl From<Choice> for Prepared {
    fn from(choice: Choice) -> Self {
        match choice {
            Choice::BuiltIn(curve) => Self::BuiltIn(curve),
            Choice::Drawn(points) => Self::Drawn(Spline::through(&points)),
        }
    }
}

/// Evaluates `$body` with `$shape` bound to the [`Shape`] of a [`Prepared`] curve.
macro_rules! with_shape {
    ($curve:expr, $has_knee:expr, $shape:ident => $body:expr) => {{
        use $crate::curve::{Prepared::*, formulas};
        use $crate::settings::Curve;
        match $curve {
            BuiltIn(Curve::Hard) if $has_knee => with_shape!(@bind $shape = formulas::Knee, $body),
            BuiltIn(Curve::Hard) => with_shape!(@bind $shape = formulas::Hard, $body),
            BuiltIn(Curve::Cubic) => with_shape!(@bind $shape = formulas::Cubic, $body),
            BuiltIn(Curve::Tanh) => with_shape!(@bind $shape = formulas::Tanh, $body),
            BuiltIn(Curve::Algebraic) => with_shape!(@bind $shape = formulas::Algebraic, $body),
            BuiltIn(Curve::Tube) => with_shape!(@bind $shape = formulas::Tube, $body),
            BuiltIn(Curve::Fold) => with_shape!(@bind $shape = formulas::Fold, $body),
            Drawn($shape) => $body,
        }
    }};
    (@bind $shape:ident = $value:expr, $body:expr) => {{
        let $shape = $value;
        $body
    }};
}
pub(crate) use with_shape;

/// The curve at three points if it is gentle in all lanes, and otherwise the lanes in which it is.
pub type Gentle<S> = Result<[Floats<S>; 3], Masks<S>>;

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
        self.shape.biased(load(simd, self.knee, frame), load(simd, self.bias, frame))
    }

    /// The same, for all the steps of a frame in turn.
    #[inline(always)]
    pub fn follower<S: Simd>(self, simd: S, frame: usize) -> impl FnMut(Floats<S>) -> Floats<S> {
        self.shape.follower(load(simd, self.knee, frame), load(simd, self.bias, frame))
    }

    /// For the vector at `frame`, this takes a span and three points within it.
    #[inline(always)]
    pub fn gentle<S: Simd>(
        self,
        simd: S,
        frame: usize,
    ) -> impl Fn([Floats<S>; 2], [Floats<S>; 3]) -> Gentle<S> {
        let (knee, bias) = (load(simd, self.knee, frame), load(simd, self.bias, frame));
        let offset = self.shape.at(bias, knee);
        #[inline(always)]
        move |[low, high], [a, b, c]| match self.shape.gentle([low + bias, high + bias], knee) {
            (lanes, at) if lanes.all_true() => {
                Ok([at(a + bias) - offset, at(b + bias) - offset, at(c + bias) - offset])
            }
            (lanes, _) => Err(lanes),
        }
    }
}
