//! The band that is measured, and its spectrum.

use realfft::RealFftPlanner;

/// The top of the band that is kept flat and clean: 20 kHz, and less below 44.1 kHz.
pub fn passband_hz(rate: f64) -> f64 {
    20_000.0 * (rate / 44_100.0).min(1.0)
}

/// A tenth of a second, so that bins are 10 Hz apart.
pub fn window_frames(rate: f64) -> usize {
    (rate / 10.0).round() as usize
}

/// The size of each bin up to the top of the passband.
pub fn passband_magnitudes(window: &[f32], rate: f64) -> Vec<f64> {
    let fft = RealFftPlanner::<f64>::new().plan_fft_forward(window.len());
    let mut samples: Vec<f64> = window.iter().map(|&sample| sample.into()).collect();
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples, &mut bins).expect("the buffers are of the planned length");
    let last = (passband_hz(rate) / rate * window.len() as f64).round() as usize;
    bins[..=last].iter().map(|bin| bin.norm()).collect()
}
