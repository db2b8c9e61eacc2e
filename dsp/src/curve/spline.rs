//! The drawn curve: a cubic from each knot to the next, the knots being the points and zero.
//!
//! The slopes at the knots are those of Fritsch and Butland (1984), which keep each piece between
//! its two ends. At the outermost knots they are zero, so the curve has no corner anywhere.

use super::Shape;
use crate::realtime::lookup::{Places, Table};
use crate::realtime::simd::*;
use crate::settings::Points;

pub struct Spline {
    is_mirrored: bool,
    pieces: usize,
    /// The inputs of the knots, rising. If it is mirrored they begin at zero.
    inputs: [f32; Points::MOST + 1],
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
        Self { is_mirrored, pieces, inputs: knots.map(|[x, _]| x as f32), origins, coefficients }
    }

    /// The inputs at which it can turn: those of its points, and of their mirror images.
    pub fn knots(&self) -> impl Iterator<Item = f32> {
        let own = self.inputs[..=self.pieces].iter().copied().filter(|&input| input != 0.0);
        own.clone().chain(own.filter(|_| self.is_mirrored).map(|input| -input))
    }
}

impl Shape for &Spline {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, x: V, _: V) -> V {
        let one = V::splat(x.token(), 1.0);
        let sign = if self.is_mirrored { one.copysign(x) } else { one };
        let x = (x * sign).max(self.inputs[0]).min(self.inputs[self.pieces]);
        let piece = Places::count(x, &self.inputs[1..self.pieces]);
        let from_origin = x - piece.read(&self.origins);
        let mut y = piece.read(&self.coefficients[3]);
        for table in self.coefficients[..3].iter().rev() {
            y = y.mul_add(from_origin, piece.read(table));
        }
        y * sign
    }

    #[inline(always)]
    fn is_gentle<S: Simd, V: Vector<S>>(&self, [low, high]: [V; 2], _: V) -> V::Mask {
        // Mirrored, a span that reaches across zero begins below the first knot, which is zero.
        let [low, high] = if self.is_mirrored { [low.max(-high), high.max(-low)] } else { [low, high] };
        let mut has_knot = V::Mask::splat(low.token(), false);
        for &input in &self.inputs[..=self.pieces] {
            has_knot |= low.simd_lt(input) & high.simd_gt(input);
        }
        !has_knot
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
