//! A segment's two sums from three points, whatever L is.
//!
//! This is Gauss's rule for a sum in place of an integral. The points are the roots of the discrete
//! Chebyshev polynomial of the third degree, and both sums are exact up to the fourth.

use crate::oversampling::decimator::Sums;
use crate::realtime::simd::*;

#[derive(Clone, Copy)]
pub struct ThreePoints {
    /// Each point lies this share of the way along the segment.
    places: [f32; 3],
    /// A bow of 1 moves each point this far off the line.
    off_line: [f32; 3],
    /// This many times the bow makes a span long enough for a parabola to count as a line.
    bow_margin: f32,
    /// These weigh the points into the plain sum, and into the sum of sums.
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
        Self {
            places: points.map(|(offset, _)| ((centre + offset) / length) as f32),
            off_line: points.map(|(offset, _)| (offset * offset - variance) as f32),
            bow_margin: (3.0 * length * length) as f32,
            weights: [
                points.map(|(_, weight)| (weight * length) as f32),
                points
                    .map(|(offset, weight)| (weight * length * (length - centre - offset)) as f32),
            ],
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

    /// The sums, from what the curve has made of the points.
    #[inline(always)]
    pub fn sums<S: Simd>(&self, [a, b, c]: [Floats<S>; 3]) -> Sums<S> {
        let [plain, of_sums] = self.weights;
        Sums {
            plain: b.mul_add(plain[1], (a + c) * plain[0]),
            of_sums: c.mul_add(of_sums[2], b.mul_add(of_sums[1], a * of_sums[0])),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{Choice, Prepared, Shape, with_shape};
    use crate::settings::Curve::*;
    use fearless_simd::Fallback;

    /// The error of both sums in dB, as shares of their gain, if the curve is gentle there.
    fn error_db(shape: impl Shape, [start, end]: [f32; 2], factor: usize) -> Option<f64> {
        let (simd, rule, length) = (Fallback::new(), ThreePoints::new(factor), factor as f64);
        let [from, to, knee] = [start, end, 0.3].map(|value| splat(simd, value));
        let (is_gentle, at) = shape.gentle(rule.span(from, to, None), knee);
        let Sums::<Fallback> { plain, of_sums } = rule.sums(rule.points(from, to, None).map(at));
        let mut errors = [f64::from(plain[0]), f64::from(of_sums[0]) / length];
        for share in (1..=factor).map(|step| step as f64 / length) {
            let x = f64::from(start) + share * f64::from(end - start);
            let y = f64::from(shape.at(splat(simd, x as f32), knee)[0]);
            errors = [errors[0] - y, errors[1] - y * (1.0 - share)];
        }
        let error = errors[0].abs().max(errors[1].abs()) / length;
        is_gentle.all_true().then(|| 20.0 * error.log10())
    }

    #[test]
    fn three_points_give_the_sums_of_the_steps_wherever_a_curve_is_gentle() {
        let drawn = ["0.3:0.4,0.8:0.7,1.6:0.9", "-2:0.5,-1:-1,-0.4:-0.2,0.5:0.6,1:0.7,2.5:1"];
        let drawn = drawn.map(|points| Choice::Drawn(points.parse().unwrap()));
        let built_in = [Hard, Cubic, Tanh, Algebraic, Tube, Fold].map(Choice::BuiltIn);
        let mut random = fastrand::Rng::with_seed(1);
        for (index, choice) in built_in.into_iter().chain(drawn).enumerate() {
            let curve = Prepared::from(choice);
            let try_one = |_| {
                let start = 6.0 * random.f32() - 3.0;
                let (ends, factor) =
                    ([start, start + 2.0 * random.f32() - 1.0], random.usize(6..=64));
                with_shape!(&curve, true, shape => error_db(shape, ends, factor))
            };
            let errors: Vec<f64> = (0..2000).filter_map(try_one).collect();
            let worst = errors.iter().copied().fold(f64::MIN, f64::max);
            // Most of this is the rounding of f32.
            assert!(worst < -126.0 && errors.len() > 400, "{index}: {worst} dB, {}", errors.len());
        }
    }
}
