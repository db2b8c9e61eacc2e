//! The arithmetic of each interpolator, counted by running it on a number that keeps a tally.

use rampdrive_dsp::Error;
use rampdrive_dsp::interpolator::comparison::{TriangularFir, TwoPoint};
use rampdrive_dsp::interpolator::{
    FixedInterpolator, FloatInterpolator, Interpolate, Real, Register,
};
use std::cell::Cell;
use std::ops::{Add, Div, Mul, Shr, Sub};

const ADDITION: usize = 0;
const MULTIPLICATION: usize = 1;
const DIVISION: usize = 2;

thread_local!(static TALLY: Cell<[u32; 3]> = const { Cell::new([0; 3]) });

/// A number with no value: no form's work depends on the samples.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Counted;

fn count(operation: usize) -> Counted {
    let mut tally = TALLY.get();
    tally[operation] += 1;
    TALLY.set(tally);
    Counted
}

macro_rules! counted {
    ($($trait:ident $method:ident $operation:ident),*) => {$(
        impl $trait for Counted {
            type Output = Self;

            fn $method(self, _: Self) -> Self {
                count($operation)
            }
        }
    )*};
}
counted!(Add add ADDITION, Sub sub ADDITION, Mul mul MULTIPLICATION, Div div DIVISION);

impl Shr<u32> for Counted {
    type Output = Self;

    fn shr(self, _: u32) -> Self {
        self
    }
}

impl From<i32> for Counted {
    fn from(_: i32) -> Self {
        Self
    }
}

impl Real for Counted {
    fn from_count(_: usize) -> Self {
        Self
    }
}

impl Register for Counted {
    const BITS: u32 = 64;

    fn mul_fraction(self, _: i64) -> Self {
        count(MULTIPLICATION)
    }
}

/// Additions, multiplications and divisions per output. What a call costs once is taken off.
fn per_output(mut interpolator: impl Interpolate<Sample = Counted>) -> [f64; 3] {
    let factor = interpolator.factor();
    let [short, long] = [10, 110].map(|inputs| {
        TALLY.set([0; 3]);
        interpolator.process(&vec![Counted; inputs], &mut vec![Counted; inputs * factor]);
        TALLY.get()
    });
    std::array::from_fn(|operation| {
        f64::from(long[operation] - short[operation]) / (100 * factor) as f64
    })
}

pub fn workloads(factor: u32) -> Result<[(&'static str, [f64; 3]); 6], Error> {
    let mut memory = vec![Counted; 3 * factor as usize];
    Ok([
        ("two-point formula", per_output(TwoPoint::new(factor)?)),
        ("triangular FIR", per_output(TriangularFir::new(factor, &mut memory)?)),
        ("Lyons, float", per_output(FloatInterpolator::new(factor)?)),
        ("Lyons, float, gain of L", per_output(FloatInterpolator::with_gain_of_l(factor)?)),
        ("Lyons, fixed", per_output(FixedInterpolator::new(factor, 16)?)),
        ("Lyons, fixed, gain of L", per_output(FixedInterpolator::with_gain_of_l(factor, 16)?)),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_are_those_of_the_article() {
        for factor in 2..=64_u32 {
            let [two_point, fir, float, float_gain, fixed, fixed_gain] =
                workloads(factor).unwrap().map(|row| row.1);
            let taps = f64::from(2 * factor - 2);
            assert_eq!([two_point, fir], [[4.0, 2.0, 1.0], [taps, taps, 0.0]]);
            assert!(float[MULTIPLICATION] <= 1.0 && float[DIVISION] == 0.0, "{factor}: {float:?}");
            assert_eq!(fixed[MULTIPLICATION..], [f64::from(!factor.is_power_of_two()), 0.0]);
            assert_eq!(
                [&float_gain[MULTIPLICATION..], &fixed_gain[MULTIPLICATION..]],
                [[0.0; 2]; 2]
            );
        }
    }
}
