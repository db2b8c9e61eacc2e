//! The fused loop's two sums in closed form, for a curve that only clips.
//!
//! A clipped line has three parts: held at one bound, straight, and held at the other. Their
//! lengths take one division and their sums are arithmetic series, so the cost is the same for any L.

use super::decimator::Sums;
use crate::realtime::simd::{Floats, Simd, SimdBase, SimdFloat, limit};

/// Where one segment ends and the next begins.
#[derive(Clone, Copy)]
pub struct Knot<S: Simd> {
    level: Floats<S>,
    clipped: Floats<S>,
    excess: Floats<S>,
}

impl<S: Simd> Knot<S> {
    #[inline(always)]
    pub fn new(level: Floats<S>, [low, high]: [Floats<S>; 2]) -> Self {
        let clipped = limit(level, low, high);
        Self { level, clipped, excess: (level - clipped).abs() }
    }
}

/// The sums over the `length` clipped steps that lead from `start` to `end`.
#[inline(always)]
pub fn sums<S: Simd>(start: Knot<S>, end: Knot<S>, length: f32) -> Sums<S> {
    let rise = end.level - start.level;
    // Kept finite, or a level line within the bounds would give 0 x infinity.
    let steps_per_unit = Floats::splat(rise.simd, length) / rise.abs().max(1e-30);
    let before = (start.excess * steps_per_unit).floor().min(length);
    let rest = -before + length;
    let after = (end.excess * steps_per_unit).ceil().min(rest);
    let straight = rest - after;

    // A step's weight is the number of steps that follow it. Each part weighs in at its middle.
    let (first, first_weight) = (before * start.clipped, before.mul_add(-0.5, length - 0.5));
    let (last, last_weight) = (after * end.clipped, after.mul_sub(0.5, 0.5));
    let middle_weight = rest.mul_add(0.5, last_weight);
    let middle = (rise * (-1.0 / length)).mul_add(middle_weight, end.level);
    let tilt = straight.mul_sub(straight, 1.0) * (rise * (-1.0 / (12.0 * length)));
    let held = first.mul_add(first_weight, last * last_weight);
    Sums {
        plain: straight.mul_add(middle, first + last),
        of_sums: straight.mul_add(middle.mul_add(middle_weight, tilt), held),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sums_are_those_of_the_samples() {
        let (simd, mut random) = (fearless_simd::Fallback::new(), fastrand::Rng::with_seed(1));
        let mut level = || match random.u8(..4) {
            0 => [0.0, -1.25, 0.75][random.usize(..3)],
            _ => (random.f32() - 0.5) * 10_f32.powi(random.i32(-30..3).max(random.i32(-30..3))),
        };
        for length in (1..=64).cycle().take(20_000).map(|length| length as f32) {
            let (start, end) = (level(), level());
            let slope = (f64::from(end) - f64::from(start)) / f64::from(length);
            let mut expected = [0.0; 2];
            for j in (1..=length as u8).map(f64::from) {
                let y = (f64::from(start) + j * slope).clamp(-1.25, 0.75);
                expected = [expected[0] + y, expected[1] + y * (f64::from(length) - j)];
            }
            let splat = |value| Floats::splat(simd, value);
            let [from, to] = [start, end].map(|x| Knot::new(splat(x), [-1.25, 0.75].map(splat)));
            let Sums { plain: sum, of_sums: weighted } = sums(from, to, length);
            let errors = [sum[0] - expected[0] as f32, (weighted[0] - expected[1] as f32) / length];
            // Relative to the signal, so that quiet sound is held to the same standard.
            let scale = length * start.abs().max(end.abs()).min(1.0);
            assert!(errors.iter().all(|e| e.abs() <= 1e-6 * scale), "{start} {end} {length}");
        }
    }
}
