//! A segment's two sums from three points, whatever L is.
//!
//! This is Gauss's rule for a sum in place of an integral. The points are the roots of the discrete
//! Chebyshev polynomial of the third degree, and both sums are exact up to the fourth.

use crate::realtime::simd::*;

#[derive(Clone, Copy)]
pub struct ThreePoints {
    /// Each point lies this share of the way along the segment.
    places: [f32; 3],
    /// A bow of 1 moves each point this far off the line.
    off_line: [f32; 3],
    /// This many times the bow makes a span long enough for a parabola to count as a line.
    bow_margin: f32,
    /// These weigh the points into the falling side of a triangle, and into the rising side.
    weights: [[f32; 3]; 2],
}

impl ThreePoints {
    /// It needs an L of 3 or more.
    pub fn new(factor: usize) -> Self {
        let length = factor.max(3) as f64;
        let (centre, variance) = ((length + 1.0) / 2.0, (length * length - 1.0) / 12.0);
        let radius = libm::sqrt((3.0 * length * length - 7.0) / 20.0);
        let outer = variance / (2.0 * radius * radius);
        let points = [(-radius, outer), (0.0, 1.0 - 2.0 * outer), (radius, outer)];
        let each = |value: &dyn Fn(f64, f64) -> f64| {
            points.map(|(offset, weight)| value((centre + offset) / length, weight) as f32)
        };
        Self {
            places: each(&|place, _| place),
            off_line: points.map(|(offset, _)| (offset * offset - variance) as f32),
            bow_margin: (3.0 * length * length) as f32,
            weights: [each(&|place, weight| (1.0 - place) * weight), each(&|place, weight| place * weight)],
        }
    }

    /// The lowest and the highest level between which the curve has to be gentle.
    #[inline(always)]
    pub fn span<S: Simd, V: Vector<S>>(&self, start: V, end: V, bow: Option<V>) -> [V; 2] {
        let (low, high) = (start.min(end), start.max(end));
        let Some(bow) = bow else { return [low, high] };
        [bow.abs().mul_add(-self.bow_margin, low), bow.abs().mul_add(self.bow_margin, high)]
    }

    /// The levels at which the curve is needed.
    #[inline(always)]
    pub fn points<S: Simd, V: Vector<S>>(&self, start: V, end: V, bow: Option<V>) -> [V; 3] {
        let mut points = [start; 3];
        for (index, point) in points.iter_mut().enumerate() {
            *point = (end - start).mul_add(self.places[index], start);
            if let Some(bow) = bow {
                *point = bow.mul_add(self.off_line[index], *point);
            }
        }
        points
    }

    /// The falling and the rising side, from what the curve has made of the points.
    #[inline(always)]
    pub fn sides<S: Simd, V: Vector<S>>(&self, [a, b, c]: [V; 3]) -> [V; 2] {
        let [falling, rising] = self.weights;
        [
            c.mul_add(falling[2], b.mul_add(falling[1], a * falling[0])),
            c.mul_add(rising[2], b.mul_add(rising[1], a * rising[0])),
        ]
    }
}
