//! Signals, meters and the ideal chain. None of it uses the crate's own DSP.

use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase, Settings};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;
use std::path::Path;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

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
pub const RECORDINGS: [&str; 4] =
    ["drum_cymbal_open", "guit_e_fifths", "bass_hard_c", "loop_breakbeat"];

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

pub fn scaled(signal: &[f32], db: f64) -> Vec<f32> {
    signal.iter().map(|x| x * gain(db) as f32).collect()
}

/// A 7 kHz tone riding on one of 60 Hz, at full scale together, for 0.4 s.
pub fn bass_and_treble(rate: f64) -> Vec<f32> {
    let frames = 4 * (rate as usize / 10);
    sum(&sine(60.0, 0.8, rate, frames), &sine(7000.0, 0.2, rate, frames))
}

/// In what became of that: all else from 4 to 10 kHz, over the treble tone.
pub fn sidebands_db(output: &[f32]) -> f64 {
    let bins = spectrum(&output[output.len() / 2..][..output.len() / 4]);
    let tone = bins[700].norm_sqr();
    10.0 * ((power(&bins[400..1000]) - tone) / tone).log10()
}

pub fn power(bins: &[Complex64]) -> f64 {
    bins.iter().map(Complex64::norm_sqr).sum()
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
    for shift in 0..ratio {
        let step = TAU * f64::from(shift) / f64::from(ratio) / length as f64;
        let turns: Vec<_> = (0..input.len()).map(|bin| Complex64::cis(step * bin as f64)).collect();
        let mut bins: Vec<_> = input.iter().zip(&turns).map(|(x, turn)| x * turn).collect();
        bins[length / 2] = 0.0.into();
        inverse.process(&mut bins, &mut signal).unwrap();
        signal.iter_mut().for_each(|x| *x = curve(*x / length as f64));
        forward.process(&mut signal, &mut bins).unwrap();
        for ((total, bin), turn) in total.iter_mut().zip(bins).zip(turns) {
            *total += bin * turn.conj() / f64::from(ratio);
        }
    }
    total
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

pub fn meter(signal: &[f32], rate: f64) -> ebur128::EbuR128 {
    let mode = ebur128::Mode::I | ebur128::Mode::TRUE_PEAK;
    let mut meter = ebur128::EbuR128::new(1, rate as u32, mode).unwrap();
    meter.add_frames_f32(signal).unwrap();
    meter
}

pub fn loudness(signal: &[f32], rate: f64) -> f64 {
    meter(signal, rate).loudness_global().unwrap()
}

pub fn normalised(signal: &[f32]) -> Vec<f32> {
    let peak = peak(signal) as f32;
    signal.iter().map(|x| x / peak).collect()
}

/// The first channel of a recording kept beside the checkout, at full scale, and its rate.
pub fn recording(name: &str) -> Option<(Vec<f32>, f64)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/audio/music");
    let Ok(file) = std::fs::File::open(folder.join(format!("{name}.flac"))) else {
        eprintln!("skipped: ../shared/audio/music has no {name}.flac");
        return None;
    };
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let mut format = symphonia::default::get_probe()
        .probe(&Default::default(), stream, Default::default(), Default::default())
        .unwrap();
    let track = format.default_track(TrackType::Audio).unwrap();
    let codec = track.codec_params.as_ref().unwrap().audio().unwrap();
    let rate = codec.sample_rate.unwrap();
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default()).unwrap();
    let (mut samples, mut planes) = (Vec::new(), Vec::<Vec<f32>>::new());
    while let Some(packet) = format.next_packet().unwrap() {
        decoder.decode(&packet).unwrap().copy_to_vecs_planar(&mut planes);
        samples.extend(&planes[0]);
    }
    Some((normalised(&samples), rate.into()))
}
