//! The drawn curve: a cubic from each knot to the next, the knots being the points and zero.
//!
//! The slopes at the knots are those of Fritsch and Butland (1984), which keep each piece between
//! its two ends. At the outermost knots they are zero, so the curve has no corner anywhere.

use super::Shape;
use crate::realtime::lookup::{Places, Table, Thresholds};
use crate::realtime::simd::*;
use crate::settings::Points;

pub struct Spline {
    is_mirrored: bool,
    pieces: usize,
    /// The inputs of the knots, rising. If it is mirrored they begin at zero.
    inputs: [f32; Points::MOST + 1],
    /// This finds the piece for an input.
    starts: Thresholds,
    /// Each piece serves the inputs from the first of these up to the second. The outermost pieces
    /// also serve all that lies beyond them.
    bounds: [Table; 2],
    /// Each piece counts from this input. It is the end nearer to zero, so that quiet sound keeps
    /// its precision.
    origins: Table,
    /// The constant term comes first.
    coefficients: [Table; 4],
}

impl Spline {
    pub fn through(points: &Points) -> Self {
        let (is_mirrored, points) = (points.is_mirrored(), points.as_slice());
        let (pieces, negatives) = (points.len(), points.partition_point(|point| point[0] < 0.0));
        let mut knots = [[0.0; 2]; Points::MOST + 1];
        for (index, point) in points.iter().enumerate() {
            knots[index + usize::from(index >= negatives)] = point.map(f64::from);
        }
        let slope = |knot: usize| match knot {
            0 if is_mirrored => secant(knots[0], knots[1]),
            _ if knot == 0 || knot == pieces => 0.0,
            _ => monotone_slope(knots[knot - 1], knots[knot], knots[knot + 1]),
        };

        let (mut origins, mut coefficients) = ([0.0; Points::MOST], [[0.0; Points::MOST]; 4]);
        for piece in 0..pieces {
            let [near, far] =
                if piece < negatives { [piece + 1, piece] } else { [piece, piece + 1] };
            let ([x, y], width) = (knots[near], knots[far][0] - knots[near][0]);
            let (first, mean, last) = (slope(near), secant(knots[near], knots[far]), slope(far));
            let square = (3.0 * mean - 2.0 * first - last) / width;
            let cube = (first + last - 2.0 * mean) / (width * width);
            origins[piece] = x as f32;
            for (table, term) in coefficients.iter_mut().zip([y, first, square, cube]) {
                table[piece] = term as f32;
            }
        }
        let inputs = knots.map(|[x, _]| x as f32);
        let starts = Thresholds::new(&inputs[..pieces]);
        let bounds = [
            core::array::from_fn(|piece| if piece == 0 { f32::MIN } else { inputs[piece] }),
            core::array::from_fn(
                |piece| if piece + 1 < pieces { inputs[piece + 1] } else { f32::MAX },
            ),
        ];
        Self { is_mirrored, pieces, inputs, starts, bounds, origins, coefficients }
    }

    /// The inputs at which it can turn: those of its points, and of their mirror images.
    pub fn knots(&self) -> impl Iterator<Item = f32> {
        let own = self.inputs[..=self.pieces].iter().copied().filter(|&input| input != 0.0);
        own.clone().chain(own.filter(|_| self.is_mirrored).map(|input| -input))
    }

    /// It is -1 where `x` lies in the mirror image of the curve, and else 1.
    #[inline(always)]
    fn sign<S: Simd, V: Vector<S>>(&self, x: V) -> V {
        let one = V::splat(x.token(), 1.0);
        if self.is_mirrored { one.copysign(x) } else { one }
    }

    /// The curve is flat beyond these inputs.
    #[inline(always)]
    fn reach(&self) -> [f32; 2] {
        [self.inputs[0], self.inputs[self.pieces.min(Points::MOST)]]
    }

    /// Each lane's piece, for `x` on the side that is drawn.
    #[inline(always)]
    fn piece<S: Simd, V: Vector<S>>(&self, x: V) -> Piece<V> {
        let (place, [a, b, c, d]) = (Places::find(x, &self.starts), &self.coefficients);
        Piece {
            bounds: [place.read(&self.bounds[0]), place.read(&self.bounds[1])],
            origin: place.read(&self.origins),
            coefficients: [place.read(a), place.read(b), place.read(c), place.read(d)],
        }
    }

    /// The curve at `x`, which `piece` serves.
    #[inline(always)]
    fn on<S: Simd, V: Vector<S>>(&self, piece: &Piece<V>, x: V) -> V {
        let ([first, last], [a, b, c, d], sign) = (self.reach(), piece.coefficients, self.sign(x));
        let x = (x * sign).max(first).min(last) - piece.origin;
        d.mul_add(x, c).mul_add(x, b).mul_add(x, a) * sign
    }
}

/// The entries of the tables for one piece in each lane.
struct Piece<V> {
    bounds: [V; 2],
    origin: V,
    coefficients: [V; 4],
}

impl Shape for &Spline {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        self.on(&self.piece(x * self.sign(x)), x)
    }

    /// It searches only when a lane has left its piece.
    #[inline(always)]
    fn follower<S: Simd, V: Vector<S>>(self, _: V, bias: V) -> impl FnMut(V) -> V {
        let mut piece = self.piece(bias * self.sign(bias));
        let offset = self.on(&piece, bias);
        #[inline(always)]
        move |x| {
            let x = x + bias;
            let drawn = x * self.sign(x);
            if (drawn.simd_lt(piece.bounds[0]) | drawn.simd_ge(piece.bounds[1])).any_true() {
                piece = self.piece(drawn);
            }
            self.on(&piece, x) - offset
        }
    }

    /// A span is gentle if it has no knot, and then one search serves all its points.
    #[inline(always)]
    fn gentle<S: Simd, V: Vector<S>>(
        self,
        [low, high]: [V; 2],
        _: V,
    ) -> (V::Mask, impl Fn(V) -> V) {
        let (sign, [first, last]) = (self.sign(low), self.reach());
        let (near, far) = ((low * sign).min(high * sign), (low * sign).max(high * sign));
        let piece = self.piece(near);
        let is_in_piece = near.simd_ge(first) & far.simd_lt(piece.bounds[1].min(last));
        (
            is_in_piece | near.simd_ge(last) | far.simd_lt(first),
            #[inline(always)]
            move |x| self.on(&piece, x),
        )
    }
}

fn secant([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> f64 {
    (y1 - y0) / (x1 - x0)
}

/// A weighted harmonic mean of the two secants, or zero where the curve turns.
fn monotone_slope(before: [f64; 2], knot: [f64; 2], after: [f64; 2]) -> f64 {
    let (left, right) = (secant(before, knot), secant(knot, after));
    if left * right <= 0.0 {
        return 0.0;
    }
    let share = (1.0 + (after[0] - knot[0]) / (after[0] - before[0])) / 3.0;
    left * right / (share * right + (1.0 - share) * left)
}
