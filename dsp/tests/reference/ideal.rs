//! Spectra, and an oversampler with perfect filters, for tests and benchmarks.

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

pub fn spectrum(signal: &[f32]) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(signal.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut signal.iter().map(|&x| f64::from(x)).collect::<Vec<_>>(), &mut bins).unwrap();
    bins
}

pub fn waveform(mut bins: Vec<Complex64>) -> Vec<f32> {
    let fft = RealFftPlanner::new().plan_fft_inverse(2 * (bins.len() - 1));
    let mut signal = fft.make_output_vec();
    fft.process(&mut bins, &mut signal).unwrap();
    signal.iter().map(|x| (x / signal.len() as f64) as f32).collect()
}

/// The spectrum of a periodic signal after `curve` at `ratio` times the rate, with perfect
/// filters, in f64. Each of the `ratio` sub-sample shifts is one pass at the base rate.
pub fn ideal_chain(input: &[Complex64], ratio: u32, curve: impl Fn(f64) -> f64) -> Vec<Complex64> {
    let length = 2 * (input.len() - 1);
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(length), planner.plan_fft_inverse(length));
    let (mut signal, mut total) = (inverse.make_output_vec(), forward.make_output_vec());
    let angle = TAU / f64::from(ratio) / length as f64;
    let steps: Vec<_> = (0..input.len()).map(|bin| Complex64::cis(angle * bin as f64)).collect();
    let mut turns = vec![Complex64::ONE; input.len()];
    for _ in 0..ratio {
        let mut bins: Vec<_> = input.iter().zip(&turns).map(|(x, turn)| x * turn).collect();
        (bins[0].im, bins[length / 2]) = (0.0, Complex64::ZERO);
        inverse.process(&mut bins, &mut signal).unwrap();
        signal.iter_mut().for_each(|x| *x = curve(*x / length as f64));
        forward.process(&mut signal, &mut bins).unwrap();
        for (((total, bin), turn), step) in total.iter_mut().zip(bins).zip(&mut turns).zip(&steps) {
            *total += bin * turn.conj() / f64::from(ratio);
            *turn *= step;
        }
    }
    total
}

pub fn power(bins: &[Complex64]) -> f64 {
    bins.iter().map(Complex64::norm_sqr).sum()
}
