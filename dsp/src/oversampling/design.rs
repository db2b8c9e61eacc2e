//! The half-band filters for one sample rate, derived from their specification.
//!
//! | half-band | from | flat up to | 124 dB down from | FIR pairs at 44.1, 48, 96 kHz |
//! |---|---|---|---|---|
//! | 1 | 1x | the passband | 1x - passband | 42, 24, 10 |
//! | 2 | 2x | the passband | 2x - passband | 7 |
//! | 3 | 4x | the passband | 4x - passband | 4 |
//! | 4 | 8x | the passband | 8x - passband | 3 |
//!
//! The passband is 20 kHz. It shrinks with the rate below 44.1 kHz, and grows with it once that
//! is cheap. Whatever a half-band lets through folds to above the passband.

use super::first_half_band::FirstHalfBand;
use super::{elliptic, remez};
use crate::error::Error;
use alloc::boxed::Box;
use core::array;

pub const HALF_BANDS: usize = 4;
/// The ideal 256x chain aliases at -120 dB, and the filters should not add to that.
const ATTENUATION_DB: f64 = 124.0;
const PASSBAND_HZ: f64 = 20_000.0;
const WIDEST_PASSBAND: f64 = PASSBAND_HZ / 44_100.0;
const NARROWEST_PASSBAND: f64 = 0.3;
/// The later half-bands are short at any rate. Sized for the widest passband, they can be unrolled.
pub const INNER_PAIRS: [usize; HALF_BANDS - 1] = [7, 4, 3];
/// In minimum phase, each of their chains has this many sections at any rate.
pub const INNER_SECTIONS: [usize; HALF_BANDS - 1] = [2, 2, 1];

pub struct Filters {
    /// In cycles per sample at the base rate.
    pub passband: f64,
    pub fir: [Box<[f32]>; HALF_BANDS],
    /// The first of `fir`, laid out for speed.
    pub first: FirstHalfBand,
    pub allpass: [elliptic::Coefficients; HALF_BANDS],
}

impl Filters {
    pub fn new(sample_rate: f64) -> Result<Self, Error> {
        if !(1_000.0..=768_000.0).contains(&sample_rate) {
            return Err(Error::SampleRate(sample_rate));
        }
        let passband = (PASSBAND_HZ / sample_rate).clamp(NARROWEST_PASSBAND, WIDEST_PASSBAND);
        let at_half_band = |half_band: usize| passband / f64::from(1 << half_band);
        let fir = array::from_fn(|half_band| match half_band {
            0 => shortest_fir(passband),
            _ => remez::half_band(INNER_PAIRS[half_band - 1], at_half_band(half_band)),
        });
        let fir: [Box<[f32]>; HALF_BANDS] =
            fir.map(|design| design.taps.iter().map(|&tap| tap as f32).collect());
        Ok(Self {
            passband,
            first: FirstHalfBand::new(&fir[0]),
            fir,
            allpass: array::from_fn(|half_band| {
                elliptic::design(at_half_band(half_band), ATTENUATION_DB)
            }),
        })
    }
}

fn shortest_fir(passband: f64) -> remez::Design {
    // Kaiser's estimate of the length, taken a little short.
    let transition = 0.5 - passband;
    let mut pairs = ((ATTENUATION_DB - 15.0) / (14.6 * transition) / 4.0) as usize;
    loop {
        let design = remez::half_band(pairs, passband);
        if design.attenuation_db >= ATTENUATION_DB {
            return design;
        }
        pairs += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use core::f64::consts::PI;

    #[test]
    fn every_fir_meets_the_specification_as_rounded() {
        for rate in (40..=70).map(|khz| f64::from(khz) * 1e3).chain([1e3, 44_100.0, 768e3]) {
            let filters = Filters::new(rate).unwrap();
            for (half_band, taps) in filters.fir.iter().enumerate() {
                for point in 0..=500 {
                    let frequency =
                        filters.passband / f64::from(1 << half_band) * f64::from(point) / 500.0;
                    let terms = taps.iter().zip((1..).step_by(2));
                    let side: f64 = terms
                        .map(|(&h, n)| f64::from(h) * (PI * frequency * f64::from(n)).cos())
                        .sum();
                    let image_db = 20.0 * (0.5 - side).abs().log10();
                    assert!(image_db < -123.5, "{rate} Hz, half-band {half_band}: {image_db} dB");
                }
            }
        }
    }

    #[test]
    fn the_allpass_chains_are_as_long_as_their_loops() {
        for rate in (40..=70).map(|khz| f64::from(khz) * 1e3).chain([1e3, 44_100.0, 768e3]) {
            let [first, later @ ..] = Filters::new(rate).unwrap().allpass.map(|it| it.sections);
            assert!((3..=5).contains(&first) && later == INNER_SECTIONS, "{rate} Hz");
        }
    }

    #[test]
    fn the_first_half_band_is_as_long_as_the_table_says() {
        let pairs = [44_100.0, 48e3, 96e3].map(|rate| Filters::new(rate).unwrap().fir[0].len());
        assert_eq!(pairs, [42, 24, 10]);
    }
}
