//! The fused loop's two sums in closed form, for a curve that only clips.
//!
//! A clipped line has three parts: held at one bound, unclipped, and held at the other. Their
//! lengths take one division and their sums are arithmetic series, so the cost is the same for any L.

use crate::oversampling::decimator::Sums;
use crate::realtime::simd::*;

/// Where one segment ends and the next begins.
#[derive(Clone, Copy)]
pub struct Knot<V> {
    pub level: V,
    pub clipped: V,
}

impl<V> Knot<V> {
    #[inline(always)]
    pub fn new<S: Simd>(level: V, [low, high]: [V; 2]) -> Self
    where
        V: Vector<S>,
    {
        Self { level, clipped: limit(level, low, high) }
    }
}

/// Of the `length` steps that lead from `start` to `end`, how many are held before the unclipped
/// part, and how many after it.
#[inline(always)]
pub fn held_steps<S: Simd, V: Vector<S>>(start: Knot<V>, end: Knot<V>, length: f32) -> [V; 2] {
    let rise = end.level - start.level;
    // Kept finite, or a level line within the bounds would give 0 x infinity.
    let steps_per_unit = V::splat(rise.token(), length) / rise.abs().max(1e-30);
    let before = ((start.level - start.clipped).abs() * steps_per_unit).floor().min(length);
    [before, ((end.level - end.clipped).abs() * steps_per_unit).ceil().min(-before + length)]
}

/// The sums over those steps. A `bow` is too slight to move the crossings, so it only adds to the
/// part between them.
#[inline(always)]
pub fn sums<S: Simd>(
    [start, end]: [Knot<Floats<S>>; 2],
    [before, after]: [Floats<S>; 2],
    bow: Option<Floats<S>>,
    length: f32,
) -> Sums<S> {
    let (rise, rest) = (end.level - start.level, -before + length);
    let unclipped = rest - after;

    // A step's weight is the number of steps that follow it. Each part weighs in at its middle.
    let (first, first_weight) = (before * start.clipped, before.mul_add(-0.5, length - 0.5));
    let (last, last_weight) = (after * end.clipped, after.mul_sub(0.5, 0.5));
    let middle_weight = rest.mul_add(0.5, last_weight);
    let mut slope = rise * (1.0 / length);
    let mut middle = (-slope).mul_add(middle_weight, end.level);
    if let Some(bow) = bow {
        let off_centre = (before - after) * 0.5;
        let spread = unclipped.mul_sub(unclipped, length * length) * (1.0 / 12.0);
        middle = bow.mul_add(off_centre.mul_add(off_centre, spread), middle);
        slope = (bow + bow).mul_add(off_centre, slope);
    }
    let skew = unclipped.mul_sub(unclipped, 1.0) * (slope * (-1.0 / 12.0));
    let held = first.mul_add(first_weight, last * last_weight);
    Sums {
        plain: unclipped.mul_add(middle, first + last),
        of_sums: unclipped.mul_add(middle.mul_add(middle_weight, skew), held),
    }
}

/// What [`sums`] gives where no step is held, to the last bit.
#[inline(always)]
pub fn unclipped_sums<S: Simd>(start: Floats<S>, end: Floats<S>, length: f32) -> Sums<S> {
    let (slope, middle_weight) = ((end - start) * (1.0 / length), 0.5 * length - 0.5);
    let middle = (-slope).mul_add(middle_weight, end);
    let skew = slope * (-1.0 / 12.0) * (length * length - 1.0);
    Sums { plain: middle * length, of_sums: middle.mul_add(middle_weight, skew) * length }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oversampling::numbers::{Bowed, Numbers};
    use fearless_simd::{Fallback, f32x4};

    type Four = f32x4<Fallback>;

    fn clipped(from: Knot<Four>, to: Knot<Four>, bow: Option<Four>, length: f32) -> Sums<Fallback> {
        sums([from, to], held_steps(from, to, length), bow, length)
    }

    #[test]
    fn the_sums_are_those_of_the_samples() {
        let (simd, mut random) = (Fallback::new(), fastrand::Rng::with_seed(1));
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
            let splat = |value| f32x4::splat(simd, value);
            let [from, to] = [start, end].map(|x| Knot::new(splat(x), [-1.25, 0.75].map(splat)));
            let Sums { plain: sum, of_sums: weighted } = clipped(from, to, None, length);
            let errors = [sum[0] - expected[0] as f32, (weighted[0] - expected[1] as f32) / length];
            // Relative to the signal, so that quiet sound is held to the same standard.
            let scale = length * start.abs().max(end.abs()).min(1.0);
            assert!(errors.iter().all(|e| e.abs() <= 1e-6 * scale), "{start} {end} {length}");
        }
    }

    #[test]
    fn a_bow_adds_what_it_adds_to_the_steps() {
        let (simd, numbers) = (Fallback::new(), Bowed::new(64));
        let splat = |value| f32x4::splat(simd, value);
        for levels in [[-0.1, 0.5, 1.11], [-4.0, -1.5, 1.02], [1.9, 1.2, 0.49]] {
            let levels = levels.map(splat);
            let (mut step, mut stepped) =
                (Numbers::<Fallback>::steps(&numbers, levels, splat(1.0)), Sums::new(simd));
            (0..64).for_each(|_| stepped.add(step().max(-1.0).min(1.0)));
            let [_, from, to] = levels.map(|level| Knot::new(level, [-1.0, 1.0].map(splat)));
            let closed = clipped(from, to, Numbers::<Fallback>::bow(&numbers, levels), 64.0);
            assert!((clipped(from, to, None, 64.0).plain - stepped.plain)[0].abs() > 1e-3);
            assert!((closed.plain - stepped.plain)[0].abs() < 1e-4);
            assert!((closed.of_sums - stepped.of_sums)[0].abs() < 64e-4);
        }
    }
}
