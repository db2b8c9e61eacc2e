//! The fused loop's two sums in closed form, for a curve that only clips.
//!
//! A clipped line has three parts: held at one bound, straight, and held at the other. Their
//! lengths take one division and their sums are arithmetic series, so the cost is the same for any L.

use crate::realtime::simd::{Floats, Simd, SimdBase, SimdFloat, limit};

/// The sum of y(j) = `start` + j x `slope` clipped to `bounds`, for j from 1 to `length`, and the
/// same with the weights `length` - j.
#[inline(always)]
pub fn sums<S: Simd>(
    start: Floats<S>,
    slope: Floats<S>,
    [low, high]: [Floats<S>; 2],
    length: f32,
) -> (Floats<S>, Floats<S>) {
    // Kept finite, or a level line on a bound would give 0 x infinity.
    let steps_per_unit = (Floats::splat(start.simd, 1.0) / slope).max(-1e30).min(1e30);
    let to_low = ((low - start) * steps_per_unit).max(0.0).min(length).floor();
    let to_high = ((high - start) * steps_per_unit).max(0.0).min(length).floor();
    let (enters, leaves) = (to_low.min(to_high), to_low.max(to_high));

    let (straight, after) = (leaves - enters, -leaves + length);
    let middle = straight.mul_add(0.5, enters + 0.5);
    let first = enters * limit(start, low, high);
    let second = straight * slope.mul_add(middle, start);
    let third = after * limit(slope.mul_add(length, start), low, high);

    // Each part weighs in at its middle, and the straight part's tilt is taken off.
    let tilt = straight.mul_sub(straight, 1.0) * straight * (slope * (-1.0 / 12.0));
    let weighted = first.mul_add(enters.mul_add(-0.5, length - 0.5), tilt);
    let weighted = second.mul_add(-middle + length, weighted);
    (first + second + third, third.mul_add(after.mul_sub(0.5, 0.5), weighted))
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
            let slope = (end - start) / length;
            let mut expected = [0.0; 2];
            for j in (1..=length as u8).map(f64::from) {
                let y = (f64::from(start) + j * f64::from(slope)).clamp(-1.25, 0.75);
                expected = [expected[0] + y, expected[1] + y * (f64::from(length) - j)];
            }
            let splat = |value| Floats::splat(simd, value);
            let (sum, weighted) =
                sums(splat(start), splat(slope), [-1.25, 0.75].map(splat), length);
            let errors = [sum[0] - expected[0] as f32, (weighted[0] - expected[1] as f32) / length];
            // Relative to the signal, so that quiet sound is held to the same standard.
            let scale = length * start.abs().max(end.abs()).min(1.0);
            assert!(errors.iter().all(|e| e.abs() <= 1e-6 * scale), "{start} {end} {length}");
        }
    }
}
