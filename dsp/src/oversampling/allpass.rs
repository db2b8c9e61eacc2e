//! Minimum-phase half-bands: two chains of first-order allpass sections, one for the even
//! samples and one for the odd. Each output needs the one before, so only the two chains can
//! run side by side.

use super::rows::Row;
use crate::realtime::CHUNK;
use crate::realtime::simd::*;
use core::array;
use core::f64::consts::PI;
use fearless_simd::f32x4;
use libm::{ceil, cos, exp10, log, pow, sin, sqrt, tan};

/// The most sections in a chain. The first half-band at 44.1 kHz needs them all.
const MOST_SECTIONS: usize = 6;

/// One section: (a + 1/z) / (1 + a/z).
#[inline(always)]
pub fn section(coefficient: f32, input: f32, state: &mut f32) -> f32 {
    let output = coefficient * input + *state;
    *state = input - coefficient * output;
    output
}

/// Converts a section's coefficient to its delay at low frequencies, and equally back.
pub fn delay_or_coefficient(value: f64) -> f64 {
    (1.0 - value) / (1.0 + value)
}

pub struct Coefficients {
    /// Section by section, for both chains.
    pairs: [[f32; 2]; MOST_SECTIONS],
    sections: usize,
}

impl Coefficients {
    /// The delay up and down again at low frequencies, in samples at the lower rate.
    pub fn round_trip_delay(&self) -> f64 {
        let used = self.pairs[..self.sections].as_flattened();
        used.iter().map(|&coefficient| delay_or_coefficient(coefficient.into())).sum()
    }
}

/// The elliptic half-band for `passband`, in cycles per sample at the lower rate, by the closed
/// form of Valenzuela and Constantinides.
pub fn design(passband: f64, attenuation_db: f64) -> Coefficients {
    let selectivity = pow(tan(PI * passband / 2.0), 2.0);
    let root = pow(1.0 - selectivity * selectivity, 0.25);
    let epsilon = 0.5 * (1.0 - root) / (1.0 + root);
    let nome = epsilon + 2.0 * pow(epsilon, 5.0) + 15.0 * pow(epsilon, 9.0);
    let least_order = log(exp10(-attenuation_db / 5.0) / 16.0) / log(nome);
    let sections = (ceil((least_order - 1.0) / 4.0) as usize).min(MOST_SECTIONS);

    let mut pairs = [[0.0; 2]; MOST_SECTIONS];
    for (index, coefficient) in pairs[..sections].as_flattened_mut().iter_mut().enumerate() {
        let angle = PI * (index + 1) as f64 / (4 * sections + 1) as f64;
        // Jacobi's elliptic sine as a ratio of theta series, which converge in a few terms.
        let series = |term: &dyn Fn(f64) -> f64| -> f64 {
            (-4..=4).map(f64::from).map(|m| cos(PI * m) * term(m)).sum()
        };
        let odd = series(&|m| pow(nome, (m + 0.5) * (m + 0.5)) * sin((2.0 * m + 1.0) * angle));
        let even = series(&|m| pow(nome, m * m) * cos(2.0 * m * angle));
        let square = pow(odd / even, 2.0);
        let delay =
            sqrt((1.0 - square * selectivity) * (1.0 - square / selectivity)) / (1.0 + square);
        *coefficient = delay_or_coefficient(delay) as f32;
    }
    Coefficients { pairs, sections }
}

/// Compiles `$body` for each number of sections, so that the states can stay in registers.
macro_rules! with_sections {
    ($sections:expr, $name:ident => $body:block) => {
        with_sections!($sections, $name => $body, 1 2 3 4 5)
    };
    ($sections:expr, $name:ident => $body:block, $($fewer:literal)*) => {
        match $sections {
            $($fewer => {
                const $name: usize = $fewer;
                $body
            })*
            _ => {
                const $name: usize = MOST_SECTIONS;
                $body
            }
        }
    };
}

/// The memory of both chains of one half-band, in one direction.
#[derive(Clone, Copy, Default)]
pub struct Chains([[f32; 2]; MOST_SECTIONS]);

impl Chains {
    /// From the rows of `low` to twice as many.
    #[inline(always)]
    pub fn up<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &Coefficients,
        low: &[Row],
        high: &mut [Row],
        frames: usize,
    ) {
        with_sections!(coefficients.sections, N => {
            let mut running = Running::<S, N>::new(simd, coefficients, self);
            for frame in 0..frames.min(CHUNK) {
                for (low, [even, odd]) in low.iter().zip(high.as_chunks_mut().0) {
                    let samples = running.step(simd, [low.chunk()[frame]; 2]);
                    [even.chunk_mut()[frame], odd.chunk_mut()[frame]] = samples;
                }
            }
            running.save(self);
        });
    }

    /// To the rows of `low` from twice as many, which `high` reads by frame and row.
    #[inline(always)]
    pub fn down<S: Simd>(
        &mut self,
        simd: S,
        coefficients: &Coefficients,
        high: impl Fn(usize, usize) -> f32,
        low: &mut [Row],
        frames: usize,
    ) {
        with_sections!(coefficients.sections, N => {
            let mut running = Running::<S, N>::new(simd, coefficients, self);
            for frame in 0..frames.min(CHUNK) {
                for (row, low) in low.iter_mut().enumerate() {
                    let odd_and_even = [high(frame, 2 * row + 1), high(frame, 2 * row)];
                    let [first, second] = running.step(simd, odd_and_even);
                    low.chunk_mut()[frame] = 0.5 * (first + second);
                }
            }
            running.save(self);
        });
    }
}

/// Both chains of `N` sections in registers, a lane each.
struct Running<S: Simd, const N: usize> {
    coefficients: [f32x4<S>; N],
    /// 1 - a². With it a state is one multiply-add from the last, which is what sets the speed.
    complements: [f32x4<S>; N],
    states: [f32x4<S>; N],
}

impl<S: Simd, const N: usize> Running<S, N> {
    #[inline(always)]
    fn new(simd: S, Coefficients { pairs, .. }: &Coefficients, chains: &Chains) -> Self {
        let complement = |a: f32| (1.0 - a) * (1.0 + a);
        Self {
            coefficients: array::from_fn(|index| in_lanes(simd, pairs[index])),
            complements: array::from_fn(|index| in_lanes(simd, pairs[index].map(complement))),
            states: array::from_fn(|index| in_lanes(simd, chains.0[index])),
        }
    }

    #[inline(always)]
    fn step(&mut self, simd: S, inputs: [f32; 2]) -> [f32; 2] {
        let mut samples = in_lanes(simd, inputs);
        for index in 0..N {
            let (coefficient, state) = (self.coefficients[index], self.states[index]);
            self.states[index] = state.mul_add(-coefficient, samples * self.complements[index]);
            samples = samples.mul_add(coefficient, state);
        }
        [samples[0], samples[1]]
    }

    #[inline(always)]
    fn save(self, chains: &mut Chains) {
        for (saved, state) in chains.0.iter_mut().zip(self.states) {
            *saved = [state[0], state[1]];
        }
    }
}

#[inline(always)]
fn in_lanes<S: Simd>(simd: S, [first, second]: [f32; 2]) -> f32x4<S> {
    f32x4::from_slice(simd, &[first, second, 0.0, 0.0])
}
