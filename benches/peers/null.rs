//! The music null: how far a chain's output is from an ideal oversampler's.
//!
//! The chain's linear response is allowed for. Half of its phase counts as before the curve, where
//! the filters on the way up put it, and the other half and all of its droop as after.

use crate::clipper::Clipper;
use crate::ideal::{ideal_chain, spectrum, waveform};
use crate::signals::Signal;
use realfft::num_complex::Complex64;

/// The music is taken as a loop of this length.
const FRAMES: usize = 32_768;
/// 19 kHz at 48.
const BINS: usize = FRAMES * 19 / 48;
const IDEAL_RATIO: u32 = 256;

/// For a `clipper` that applies `curve`, which is straight for a small enough signal, in dB.
pub fn music_null(clipper: &mut dyn Clipper, music: &Signal, curve: impl Fn(f64) -> f64) -> f64 {
    const SMALL: f64 = 1e-4;
    let mut play = |bins: &[Complex64]| {
        let mut left = waveform(band_limited(bins)).repeat(2);
        clipper.time(&mut left.clone(), &mut left);
        spectrum(&left[FRAMES..])[..BINS].to_vec()
    };

    let response = play(&[SMALL.into(); BINS]);
    let (mut phase, mut last) = (0.0, Complex64::ONE);
    let half_turn = |gain: &Complex64| {
        phase += (gain / std::mem::replace(&mut last, *gain)).arg();
        Complex64::cis(0.5 * phase)
    };
    let turns: Vec<Complex64> = response.iter().map(half_turn).collect();

    let input = spectrum(&music.0[0][..FRAMES]);
    let ideal = ideal_chain(&band_limited(&product(&input, &turns)), IDEAL_RATIO, &curve);
    let (mut error, mut power) = (0.0, 0.0);
    for ((ideal, gain), real) in product(&ideal, &turns).iter().zip(response).zip(play(&input)) {
        let expected = ideal * (gain.norm() / curve(SMALL));
        (error, power) = (error + (real - expected).norm_sqr(), power + expected.norm_sqr());
    }
    10.0 * (error / power).log10()
}

fn product(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

/// The bins of a whole spectrum, with nothing above [`BINS`].
fn band_limited(bins: &[Complex64]) -> Vec<Complex64> {
    let mut bins = bins[..BINS].to_vec();
    bins.resize(FRAMES / 2 + 1, Complex64::ZERO);
    bins[0].im = 0.0;
    bins
}
