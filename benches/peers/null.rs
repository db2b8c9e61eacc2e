//! The music null: how far a chain's output is from an ideal oversampler's.
//!
//! The chain's linear response is allowed for. Half of its phase counts as before the curve, where
//! the filters on the way up put it, and the other half and all of its droop as after.

use crate::clipper::Clipper;
use crate::signals::Signal;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// The music is taken as a loop of this length.
const FRAMES: usize = 32_768;
/// 19 kHz at 48.
const BINS: usize = FRAMES * 19 / 48;
const IDEAL_RATIO: u32 = 256;

/// For a `clipper` that applies `curve`, which is straight for a small enough signal, in dB.
pub fn music_null(clipper: &mut dyn Clipper, music: &Signal, curve: impl Fn(f64) -> f64) -> f64 {
    const SMALL: f64 = 1e-4;
    let mut fft = Fft(RealFftPlanner::new());
    let mut play = |fft: &mut Fft, bins: &[Complex64]| {
        let mut left: Vec<f32> =
            fft.waveform(bins).iter().map(|&x| x as f32).collect::<Vec<_>>().repeat(2);
        clipper.time(&mut left.clone(), &mut left);
        fft.spectrum(left[FRAMES..].iter().map(|&x| x.into()).collect())
    };

    let response = play(&mut fft, &[SMALL.into(); BINS]);
    let (mut phase, mut last) = (0.0, Complex64::ONE);
    let half_turn = |gain: &Complex64| {
        phase += (gain / std::mem::replace(&mut last, *gain)).arg();
        Complex64::cis(0.5 * phase)
    };
    let turns: Vec<Complex64> = response.iter().map(half_turn).collect();

    let input = fft.spectrum(music.0[0][..FRAMES].iter().map(|&x| x.into()).collect());
    let ideal = fft.ideal_chain(&product(&input, &turns), &curve);
    let (mut error, mut power) = (0.0, 0.0);
    for ((ideal, gain), real) in
        product(&ideal, &turns).iter().zip(response).zip(play(&mut fft, &input))
    {
        let expected = ideal * (gain.norm() / curve(SMALL));
        (error, power) = (error + (real - expected).norm_sqr(), power + expected.norm_sqr());
    }
    10.0 * (error / power).log10()
}

fn product(a: &[Complex64], b: &[Complex64]) -> Vec<Complex64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

/// Between a loop and its first [`BINS`].
struct Fft(RealFftPlanner<f64>);

impl Fft {
    fn spectrum(&mut self, mut samples: Vec<f64>) -> Vec<Complex64> {
        let mut bins = vec![Complex64::ZERO; FRAMES / 2 + 1];
        self.0.plan_fft_forward(FRAMES).process(&mut samples, &mut bins).expect("planned lengths");
        bins.truncate(BINS);
        bins
    }

    fn waveform(&mut self, bins: &[Complex64]) -> Vec<f64> {
        let mut bins: Vec<_> = bins.iter().map(|bin| bin / FRAMES as f64).collect();
        bins.resize(FRAMES / 2 + 1, Complex64::ZERO);
        bins[0].im = 0.0;
        let mut samples = vec![0.0; FRAMES];
        self.0.plan_fft_inverse(FRAMES).process(&mut bins, &mut samples).expect("planned lengths");
        samples
    }

    /// Each shift by a fraction of a sample is one pass at the base rate.
    fn ideal_chain(&mut self, input: &[Complex64], curve: impl Fn(f64) -> f64) -> Vec<Complex64> {
        let step =
            |bin: usize| Complex64::cis(TAU * bin as f64 / FRAMES as f64 / f64::from(IDEAL_RATIO));
        let steps: Vec<Complex64> = (0..BINS).map(step).collect();
        let (mut shift, mut total) = (vec![Complex64::ONE; BINS], vec![Complex64::ZERO; BINS]);
        for _ in 0..IDEAL_RATIO {
            let bent = self.waveform(&product(input, &shift)).into_iter().map(&curve).collect();
            for ((total, bin), shift) in total.iter_mut().zip(self.spectrum(bent)).zip(&shift) {
                *total += bin * shift.conj() / f64::from(IDEAL_RATIO);
            }
            shift = product(&shift, &steps);
        }
        total
    }
}
