//! Signals and meters. None of it uses the crate's own DSP.

pub use crate::ideal::*;
pub use crate::treble::{bass_and_treble, loudness, scaled, sidebands_db};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase, Settings};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

pub const RATE: f64 = 48_000.0;
pub const ALIAS_TONES: [f64; 6] = [1010.0, 2510.0, 4990.0, 7510.0, 9970.0, 14990.0];
pub const FRONTS: [Front; 5] = [Front::X1, Front::X2, Front::X4, Front::X8, Front::X16];
pub const PHASES: [Phase; 2] = [Phase::Linear, Phase::Minimum];
pub const CURVES: [Curve; 6] =
    [Curve::Hard, Curve::Cubic, Curve::Tanh, Curve::Algebraic, Curve::Tube, Curve::Fold];

/// Hard curve, no drive and no guard, then the given fields.
#[macro_export]
macro_rules! settings {
    ($($field:ident: $value:expr),* $(,)?) => {{
        #[allow(unused_mut)]
        let mut settings = $crate::support::plain();
        $(settings.$field = $value;)*
        settings
    }};
}

pub fn plain() -> Settings {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 0.0, Guard::Off);
    settings
}

pub const ARITHMETICS: [Arithmetic; 2] = [Arithmetic::Float, Arithmetic::Fixed];

pub fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

pub fn gain(db: f64) -> f64 {
    10_f64.powf(db / 20.0)
}

pub fn peak(signal: &[f32]) -> f64 {
    assert!(signal.iter().all(|x| x.is_finite()));
    signal.iter().fold(0.0, |peak: f32, x| peak.max(x.abs())).into()
}

pub fn peak_error_db(a: &[f32], b: &[f32]) -> f64 {
    assert_eq!(a.len(), b.len());
    db(peak(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>()))
}

pub fn bits(signal: &[f32]) -> Vec<u32> {
    signal.iter().map(|x| x.to_bits()).collect()
}

pub fn sine(hz: f64, amplitude: f64, rate: f64, frames: usize) -> Vec<f32> {
    (0..frames).map(|n| (amplitude * (TAU * hz * n as f64 / rate).sin()) as f32).collect()
}

pub fn noise(seed: u64, amplitude: f32, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| amplitude * (2.0 * random.f32() - 1.0)).collect()
}

pub fn sum(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// The third difference, which a low tone hardly has and a step does.
pub fn roughness_db(signal: &[f32]) -> f64 {
    let third = signal.windows(4).map(|x| x[0] - 3.0 * x[1] + 3.0 * x[2] - x[3]);
    db(peak(&third.collect::<Vec<_>>()))
}

pub fn process(engine: &mut Engine, input: &[f32]) -> Vec<f32> {
    let mut output = input.to_vec();
    engine.process(&mut [&mut output]);
    output
}

/// The output with the latency taken off.
pub fn render(settings: &Settings, rate: f64, input: &[f32]) -> Vec<f32> {
    let mut engine = Engine::new(rate, 1, settings).unwrap();
    let latency = engine.latency();
    process(&mut engine, &[input, &vec![0.0; latency]].concat()).split_off(latency)
}

pub fn render_stereo(settings: &Settings, inputs: [&[f32]; 2]) -> [Vec<f32>; 2] {
    let mut engine = Engine::new(RATE, 2, settings).unwrap();
    let latency = engine.latency();
    let [mut left, mut right] = inputs.map(|input| [input, &vec![0.0; latency]].concat());
    engine.process(&mut [&mut left, &mut right]);
    [left.split_off(latency), right.split_off(latency)]
}

/// The output while `change` is given the share of the way through, before every block of 64.
pub fn swept(
    mut settings: Settings,
    input: &[f32],
    change: impl Fn(&mut Settings, f32),
) -> Vec<f32> {
    change(&mut settings, 0.0);
    let (mut engine, mut output) = (Engine::new(RATE, 1, &settings).unwrap(), input.to_vec());
    for (index, block) in output.chunks_mut(64).enumerate() {
        change(&mut settings, (64 * index) as f32 / input.len() as f32);
        engine.set(&settings);
        engine.process(&mut [block]);
    }
    output.split_off(engine.latency())
}

/// The band that the engine keeps flat and clean.
pub fn passband_hz(rate: f64) -> f64 {
    20_000.0 * (rate / 44_100.0).min(1.0)
}

/// From the spectrum of a tenth of a second: all that is not a harmonic, over the harmonics.
pub fn alias_db(bins: &[Complex64], hz: f64, rate: f64) -> f64 {
    let (mut aliases, mut harmonics) = (0.0, 0.0);
    for (bin, value) in bins.iter().enumerate().take(passband_hz(rate) as usize / 10 + 1).skip(1) {
        let is_harmonic = bin % (hz as usize / 10) == 0;
        *(if is_harmonic { &mut harmonics } else { &mut aliases }) += value.norm_sqr();
    }
    10.0 * (aliases / harmonics).log10()
}

pub fn tone_alias_db(settings: &Settings, hz: f64, rate: f64) -> f64 {
    let window = rate as usize / 10;
    let output = render(settings, rate, &sine(hz, 1.0, rate, 4 * window));
    alias_db(&spectrum(&output[2 * window..3 * window]), hz, rate)
}

pub fn alias_figure(settings: &Settings) -> f64 {
    ALIAS_TONES.iter().map(|&hz| tone_alias_db(settings, hz, RATE)).sum::<f64>() / 6.0
}

/// The oversampler's complex gain every 10 Hz across the passband, with the reported latency taken
/// off. A hard curve would let the input by, so this takes the straight middle of a soft one.
pub fn response(settings: &Settings, rate: f64) -> Vec<Complex64> {
    let (length, start, mut settings) = (rate as usize / 10, rate as usize / 160, *settings);
    let start = if settings.bands > 1 && settings.phase == Phase::Linear {
        length / 2
    } else {
        start.max(300)
    };
    let mut level = 0.25;
    if settings.arithmetic == Arithmetic::Float {
        (settings.curve, level) = (Curve::Cubic, 1e-4);
    }
    let mut impulse = vec![0.0; length];
    impulse[start] = level;
    let mut output = render(&settings, rate, &impulse);
    output.rotate_left(start);
    let bins = spectrum(&output).into_iter().take(passband_hz(rate) as usize / 10 + 1);
    bins.map(|x| x / f64::from(level)).collect()
}

pub fn ripple_db(settings: &Settings, rate: f64) -> f64 {
    response(settings, rate).iter().map(|gain| db(gain.norm()).abs()).fold(0.0, f64::max)
}

pub fn normalised(signal: &[f32]) -> Vec<f32> {
    let peak = peak(signal) as f32;
    signal.iter().map(|x| x / peak).collect()
}
