//! How much of a distorted tone is not its harmonics.

use super::passband::{passband_hz, passband_magnitudes, window_frames};
use rampdrive_dsp::{Engine, Error, Front, Settings};
use std::f64::consts::TAU;

/// The tones of the alias figure. Below 44.1 kHz they scale down with the passband.
const TONES_HZ: [f64; 6] = [1010.0, 2510.0, 4990.0, 7510.0, 9970.0, 14990.0];
/// Windows played before the one that is measured: a second, for the DC filter.
const SETTLING_WINDOWS: usize = 10;
/// What a share of zero is reported as.
const FLOOR_DB: f64 = -200.0;

/// The spectrum of a full-scale sine after processing.
pub struct ToneSpectrum {
    /// Bin by bin across the passband, where a full-scale sine is 1.
    amplitudes: Vec<f64>,
    tone_bin: usize,
    bin_hz: f64,
}

impl ToneSpectrum {
    /// Plays the nearest tone to `hz` that can be measured through `process`, in place.
    pub fn measure(hz: f64, rate: f64, mut process: impl FnMut(&mut [f32])) -> Self {
        let frames = window_frames(rate);
        let bin_hz = rate / frames as f64;
        // A tone that shared a factor with the window would hide aliases under its harmonics.
        let highest = (hz.min(passband_hz(rate)) / bin_hz).round() as usize;
        let tone_bin = (1..=highest).rfind(|&bin| are_coprime(bin, frames)).unwrap_or(1);
        let sample =
            |frame: usize| (TAU * (tone_bin * frame % frames) as f64 / frames as f64).sin();
        let window: Vec<f32> = (0..frames).map(|frame| sample(frame) as f32).collect();

        let mut signal = window.repeat(SETTLING_WINDOWS + 1);
        process(&mut signal);
        let magnitudes = passband_magnitudes(&signal[SETTLING_WINDOWS * frames..], rate);
        let amplitudes = magnitudes.iter().map(|size| 2.0 * size / frames as f64).collect();
        Self { amplitudes, tone_bin, bin_hz }
    }

    pub fn of_engine(hz: f64, rate: f64, settings: &Settings) -> Result<Self, Error> {
        let mut engine = Engine::new(rate, 1, settings)?;
        Ok(Self::measure(hz, rate, |signal| engine.process(&mut [signal])))
    }

    pub fn tone_hz(&self) -> f64 {
        self.tone_bin as f64 * self.bin_hz
    }

    /// The frequency and the level in dBFS of each harmonic, the tone included.
    pub fn harmonics(&self) -> impl Iterator<Item = (f64, f64)> {
        self.bins(true).map(|(hz, amplitude)| (hz, 20.0 * amplitude.log10()))
    }

    /// The same of every other bin.
    pub fn aliases(&self) -> impl Iterator<Item = (f64, f64)> {
        self.bins(false).map(|(hz, amplitude)| (hz, 20.0 * amplitude.log10()))
    }

    /// The power of the aliases over that of the harmonics.
    pub fn alias_db(&self) -> f64 {
        let power = |harmonic| self.bins(harmonic).map(|(_, size)| size * size).sum::<f64>();
        (10.0 * (power(false) / power(true)).log10()).max(FLOOR_DB)
    }

    fn bins(&self, harmonic: bool) -> impl Iterator<Item = (f64, f64)> {
        let bins = self.amplitudes.iter().enumerate().skip(1);
        bins.filter(move |(bin, _)| bin.is_multiple_of(self.tone_bin) == harmonic)
            .map(|(bin, &amplitude)| (bin as f64 * self.bin_hz, amplitude))
    }
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

/// The six tones of the alias figure.
pub struct AliasFigure(pub Vec<ToneSpectrum>);

impl AliasFigure {
    pub fn measure(rate: f64, mut process: impl FnMut(&mut [f32])) -> Self {
        let scale = passband_hz(rate) / passband_hz(f64::INFINITY);
        Self(
            TONES_HZ
                .iter()
                .map(|hz| ToneSpectrum::measure(hz * scale, rate, &mut process))
                .collect(),
        )
    }

    pub fn of_engine(rate: f64, settings: &Settings) -> Result<Self, Error> {
        let mut engine = Engine::new(rate, 1, settings)?;
        Ok(Self::measure(rate, |signal| engine.process(&mut [signal])))
    }

    pub fn mean_db(&self) -> f64 {
        self.0.iter().map(ToneSpectrum::alias_db).sum::<f64>() / self.0.len() as f64
    }
}

/// The same sound with the curve at the sample rate.
pub fn without_oversampling(mut settings: Settings) -> Settings {
    (settings.front, settings.factor) = (Front::X1, 1);
    settings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_stray_tone_is_measured_against_tone_and_harmonic() {
        for rate in [11_025.0, 48_000.0] {
            let stray = TAU * 77.0 / window_frames(rate) as f64;
            let spectrum = ToneSpectrum::measure(1010.0, rate, |signal| {
                for (frame, x) in signal.iter_mut().enumerate() {
                    *x += 2.0 * *x * *x + 1e-3 * (stray * frame as f64).sin() as f32;
                }
            });
            assert!((spectrum.alias_db() + 63.01).abs() < 0.01, "{}", spectrum.alias_db());
        }
    }

    #[test]
    fn a_tone_that_would_hide_its_aliases_is_moved() {
        assert_eq!(ToneSpectrum::measure(1000.0, 48_000.0, |_| ()).tone_hz(), 970.0);
    }
}
