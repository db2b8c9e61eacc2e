//! Designs the minimum-phase half-bands, which `allpass` runs.

use core::f64::consts::PI;
use libm::{ceil, cos, exp10, log, pow, sin, sqrt, tan};

/// The most sections in a chain. The first half-band at 44.1 kHz needs them all.
pub const MOST_SECTIONS: usize = 5;

/// Converts a section's coefficient to its delay at low frequencies, and equally back.
pub fn delay_or_coefficient(value: f64) -> f64 {
    (1.0 - value) / (1.0 + value)
}

pub struct Coefficients {
    /// Section by section, for both chains.
    pub pairs: [[f32; 2]; MOST_SECTIONS],
    pub sections: usize,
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
