//! One choice of Front, L and phase, padded to a latency that Front and L do not change.

use super::decimator::Triangle;
use super::design::{Filters, HALF_BANDS};
use super::fused::ThreePoints;
use super::{droop, elliptic, fir};
use crate::settings::{Front, Phase};

/// An allpass section is a good fractional delay from half a sample to one and a half.
const LEAST_ALLPASS_DELAY: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Route {
    /// The half-bands raise the rate this many times.
    pub front: usize,
    /// The interpolator raises it this many times more: L.
    pub factor: usize,
    pub phase: Phase,
    pub triangle: Triangle,
    pub three_points: ThreePoints,
    /// The droop is corrected before the curve and after it.
    pub droop: [droop::Correction; 2],
    /// The whole frames of padding, which are taken by reading the input late.
    pub input_delay: usize,
    /// The rest of the padding in linear phase: samples at the front rate.
    pub lag: usize,
    /// The rest of the padding in minimum phase: the coefficient of an allpass section.
    pub fraction: f32,
}

impl Route {
    /// Does not allocate.
    pub fn new(filters: &Filters, front: Front, factor: u32, phase: Phase) -> Self {
        let (front, factor) = (front.times() as usize, factor as usize);
        let padding = latency(filters, phase) as f64 - own_delay(filters, front, phase);
        let input_delay = (padding - least_padding(phase)) as usize;
        let rest = padding - input_delay as f64;
        let (lag, fraction) = match phase {
            Phase::Linear => ((rest * front as f64) as usize, 0.0),
            Phase::Minimum => (0, elliptic::delay_or_coefficient(rest) as f32),
        };
        let droop = droop::Correction::pair(front, factor, filters.passband);
        Self {
            front,
            factor,
            phase,
            triangle: Triangle::new(factor),
            three_points: ThreePoints::new(factor),
            droop,
            input_delay,
            lag,
            fraction,
        }
    }

    /// How many frames old the input is behind the first half-band of linear phase.
    pub fn foresight(&self, filters: &Filters) -> usize {
        self.input_delay + if self.front > 1 { filters.fir[0].len() } else { 0 }
    }

    /// The samples of one frame at the top rate.
    pub fn steps(&self) -> usize {
        self.front * self.factor
    }

    pub fn half_bands(&self) -> usize {
        self.front.ilog2() as usize
    }
}

/// The latency of every route in `phase`, in frames. In minimum phase it holds for the bass.
pub fn latency(filters: &Filters, phase: Phase) -> usize {
    libm::ceil(own_delay(filters, 1 << HALF_BANDS, phase) + least_padding(phase)) as usize
}

/// In linear phase, a chain that has run for this many frames has forgotten its state before.
pub fn memory(filters: &Filters) -> usize {
    // The first half-band has no state: it reads the input's own past.
    2 * latency(filters, Phase::Linear) + 2 - filters.first.span()
}

fn least_padding(phase: Phase) -> f64 {
    match phase {
        Phase::Linear => 0.0,
        Phase::Minimum => LEAST_ALLPASS_DELAY,
    }
}

/// The delay in frames before any padding.
fn own_delay(filters: &Filters, front: usize, phase: Phase) -> f64 {
    let half_band_delay = |half_band: usize| match phase {
        Phase::Linear => fir::round_trip_delay(filters.fir[half_band].len()),
        Phase::Minimum => filters.allpass[half_band].round_trip_delay(),
    };
    let half_bands = (0..front.ilog2() as usize)
        .map(|half_band| half_band_delay(half_band) / f64::from(1 << half_band));
    let corrections = if front > 1 { droop::ROUND_TRIP_DELAY } else { 0.0 };
    // Interpolator and decimator together take one sample at the front rate, whatever L is.
    half_bands.sum::<f64>() + corrections + 1.0 / front as f64
}
