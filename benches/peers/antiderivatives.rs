//! The hard curve and tanh with their first two antiderivatives, on vectors of f64.

use fearless_simd::prelude::*;
use std::f64::consts::{LN_2, PI};

pub type Doubles<S> = fearless_simd::f64x8<S>;

pub trait Integrable: Clone {
    fn at(&self, x: f64) -> f64;
    fn first<S: Simd>(&self, x: Doubles<S>) -> Doubles<S>;
    fn second<S: Simd>(&self, x: Doubles<S>) -> Doubles<S>;
}

#[derive(Clone)]
pub struct Hard;

impl Integrable for Hard {
    fn at(&self, x: f64) -> f64 {
        x.clamp(-1.0, 1.0)
    }

    #[inline(always)]
    fn first<S: Simd>(&self, x: Doubles<S>) -> Doubles<S> {
        let clipped = x.max(-1.0).min(1.0);
        clipped * clipped.mul_add(-0.5, x)
    }

    #[inline(always)]
    fn second<S: Simd>(&self, x: Doubles<S>) -> Doubles<S> {
        let clipped = x.max(-1.0).min(1.0);
        clipped * (x * 0.5).mul_add(x - clipped, clipped * clipped * (1.0 / 6.0))
    }
}

/// With e = exp(-2|x|), the antiderivatives hold ln(1 + e) and the dilogarithm of -e. Each of these
/// is a polynomial here, which is several times as fast as the library's functions.
#[derive(Clone)]
pub struct Tanh {
    power_of_two: [f64; 11],
    logarithm: [f64; 15],
    dilogarithm: [f64; 15],
}

impl Tanh {
    pub fn new() -> Self {
        // Landen's identity gives a series that converges at least as fast as the powers of 1/2.
        let dilogarithm = |e: f64| {
            let series = (1..60).map(|k| (e / (1.0 + e)).powi(k) / f64::from(k * k));
            -series.sum::<f64>() - 0.5 * e.ln_1p().powi(2)
        };
        Self {
            power_of_two: fit(-0.5, 0.5, f64::exp2),
            logarithm: fit(0.0, 1.0, |e| e.ln_1p() - LN_2),
            dilogarithm: fit(0.0, 1.0, |e| 0.5 * dilogarithm(e) + PI * PI / 24.0),
        }
    }

    #[inline(always)]
    fn decay<S: Simd>(&self, size: Doubles<S>) -> Doubles<S> {
        // Adding this leaves the rounded exponent, with its bias, in the lowest bits.
        const SHIFTER: f64 = (3_u64 << 51) as f64 + 1023.0;
        let exponent = size.min(300.0) * (-2.0 / LN_2);
        let shifted = exponent + SHIFTER;
        let whole = Doubles::from_bits(shifted.to_bits() << 52);
        whole * polynomial(exponent - (shifted - SHIFTER), &self.power_of_two)
    }
}

impl Integrable for Tanh {
    fn at(&self, x: f64) -> f64 {
        x.tanh()
    }

    #[inline(always)]
    fn first<S: Simd>(&self, x: Doubles<S>) -> Doubles<S> {
        x.abs() + polynomial(self.decay(x.abs()), &self.logarithm)
    }

    #[inline(always)]
    fn second<S: Simd>(&self, x: Doubles<S>) -> Doubles<S> {
        let rest = polynomial(self.decay(x.abs()), &self.dilogarithm);
        x.abs().mul_add(0.5, -LN_2).mul_add(x.abs(), rest).copysign(x)
    }
}

/// Even and odd terms side by side, which halves the chain of dependent steps.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Doubles<S>, terms: &[f64; N]) -> Doubles<S> {
    let (square, mut sums) = (x * x, [Doubles::splat(x.simd, 0.0); 2]);
    for index in (0..N).rev() {
        let (sum, term) = (&mut sums[index % 2], Doubles::splat(x.simd, terms[index]));
        *sum = if index + 2 < N { sum.mul_add(square, term) } else { term };
    }
    sums[1].mul_add(x, sums[0])
}

/// The polynomial through Chebyshev's points from `low` to `high`, the constant term first.
/// Both ends are among the points, so pieces that meet there have no step.
fn fit<const N: usize>(low: f64, high: f64, function: impl Fn(f64) -> f64) -> [f64; N] {
    let node =
        |index| low + (high - low) * (0.5 * PI * index as f64 / (N - 1) as f64).sin().powi(2);
    let nodes: [f64; N] = std::array::from_fn(node);
    let mut terms = nodes.map(function);
    // Newton's divided differences, then his form multiplied out.
    for order in 1..N {
        for index in (order..N).rev() {
            terms[index] =
                (terms[index] - terms[index - 1]) / (nodes[index] - nodes[index - order]);
        }
    }
    for order in (0..N - 1).rev() {
        for index in order..N - 1 {
            terms[index] -= nodes[order] * terms[index + 1];
        }
    }
    terms
}
