//! Mix, delta, bypass, auto gain and DC.

use crate::music::*;
use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase};
use realfft::num_complex::Complex64;

#[test]
fn mix_zero_and_bypass_are_the_delayed_input_bit_for_bit() {
    let mut input = noise(4, 3.0, 2000);
    input[5..8].copy_from_slice(&[-0.0, 1e-42, f32::MIN_POSITIVE]);
    for settings in [
        settings!(mix_percent: 0.0, drive_db: 30.0, curve: Curve::Tube, auto_gain: true),
        settings!(bypass: true, drive_db: 30.0, output_db: 9.0, guard: Guard::True),
        settings!(bypass: true, phase: Phase::Minimum),
    ] {
        assert_eq!(bits(&render(&settings, RATE, &input)), bits(&input));
    }
}

#[test]
fn half_mix_is_flat_in_both_phases() {
    let mut worst: f64 = 0.0;
    for (rate, phase) in [44_100.0, 48e3, 96e3].into_iter().flat_map(|r| PHASES.map(|p| (r, p))) {
        for (front, factor) in FRONTS[1..].iter().flat_map(|&f| [1, 3, 8, 63].map(|l| (f, l))) {
            let settings = settings!(mix_percent: 50.0, phase: phase, front: front, factor: factor);
            worst = worst.max(ripple_db(&settings, rate));
        }
    }
    println!("ripple at half mix: {worst:.4} dB");
    assert!(worst < 0.011);
}

#[test]
fn mix_blends_wet_and_dry() {
    let input = sine(440.0, 0.9, RATE, 4000);
    for (phase, front) in PHASES.into_iter().flat_map(|p| [(p, Front::X1), (p, Front::X8)]) {
        let [dry, quarter, wet] = [0.0, 25.0, 100.0].map(|mix| {
            render(
                &settings!(mix_percent: mix, drive_db: 18.0, phase: phase, front: front),
                RATE,
                &input,
            )
        });
        let blend: Vec<f32> =
            dry.iter().zip(&wet).map(|(dry, wet)| 0.75 * dry + 0.25 * wet).collect();
        assert!(peak_error_db(&quarter, &blend) < -110.0);
        assert!(peak_error_db(&dry[1000..3000], &input[1000..3000]) < -70.0);
    }
}

#[test]
fn delta_is_silent_until_the_curve_is_reached() {
    let input = noise(5, 0.1, 4800);
    let mut worst = f64::MIN;
    for (front, phase) in FRONTS.into_iter().flat_map(|f| PHASES.map(|p| (f, p))) {
        for (factor, arithmetic, mix) in [
            (7, Arithmetic::Float, 100.0),
            (64, Arithmetic::Float, 100.0),
            (64, Arithmetic::Fixed, 60.0),
        ] {
            let settings = settings!(
                delta: true, drive_db: 9.0, ceiling_db: -2.0, mix_percent: mix,
                front: front, phase: phase, factor: factor, arithmetic: arithmetic,
            );
            worst = worst.max(db(peak(&render(&settings, RATE, &input))));
        }
    }
    println!("delta below the curve: {worst:.1} dBFS");
    assert!(worst < -122.0);
}

#[test]
fn delta_is_the_wet_signal_less_the_driven_input() {
    let input = sine(440.0, 0.9, RATE, 4000);
    let [wet, delta] =
        [false, true].map(|on| render(&settings!(delta: on, drive_db: 6.0), RATE, &input));
    let expected: Vec<f32> =
        wet.iter().zip(&input).map(|(y, x)| y - x * gain(6.0) as f32).collect();
    assert!(peak_error_db(&delta[1000..3000], &expected[1000..3000]) < -90.0);
}

fn pink_noise(rms_db: f64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(6);
    let mut bins = vec![Complex64::ZERO; 48_001];
    for (bin, value) in bins.iter_mut().enumerate().take(40_000).skip(40) {
        *value =
            Complex64::from_polar((bin as f64).powf(-0.5), random.f64() * std::f64::consts::TAU);
    }
    let noise = waveform(bins);
    let rms = (noise.iter().map(|x| x * x).sum::<f32>() / noise.len() as f32).sqrt();
    noise.iter().map(|x| x / rms * gain(rms_db) as f32).collect()
}

#[test]
fn auto_gain_keeps_the_loudness_of_pink_noise() {
    let input = pink_noise(-18.0);
    let before = loudness(&input, RATE);
    for curve in CURVES {
        let changes = [
            (0.0, 0.0),
            (12.0, 0.0),
            (18.0, 0.0),
            (24.0, 0.0),
            (36.0, 0.0),
            (36.0, -12.0),
        ]
        .map(|(drive, ceiling)| {
            let settings =
                settings!(curve: curve, drive_db: drive, ceiling_db: ceiling, auto_gain: true);
            loudness(&render(&settings, RATE, &input), RATE) - before
        });
        println!("auto gain {curve:?}: {changes:+.2?} LU");
        // The fold does not saturate: past 24 dB its power leaves the audible band.
        let held = if curve == Curve::Fold { &changes[..4] } else { &changes };
        assert!(held.iter().all(|&change| change > -1.0));
        assert!(changes.iter().all(|&change| change < 1.0));
    }
}

#[test]
fn auto_gain_is_one_constant_whatever_the_signal() {
    let input = [noise(7, 0.01, 9600), noise(8, 1.0, 9600)].concat();
    let [off, on] =
        [false, true].map(|on| render(&settings!(drive_db: 20.0, auto_gain: on), RATE, &input));
    let makeup = (peak(&on) / peak(&off)) as f32;
    assert!(makeup < 0.25);
    assert!(peak_error_db(&on, &off.iter().map(|x| x * makeup).collect::<Vec<_>>()) < -120.0);
}

#[test]
fn auto_gain_misses_music_by_what_the_docs_say() {
    for Piece { name, samples: input, rate } in INSTRUMENTS.into_iter().flat_map(pieces) {
        let misses = [6.0, 12.0, 24.0].map(|drive_db| {
            let settings = settings!(curve: Curve::Tanh, drive_db: drive_db, auto_gain: true);
            loudness(&render(&settings, rate, &input), rate) - loudness(&input, rate)
        });
        println!("auto gain on {name}, tanh at +6, +12, +24 dB: {misses:+.1?} LU");
        assert!(misses.iter().all(|miss| miss.abs() < 7.5));
    }
}

#[test]
fn link_keeps_the_level_of_what_is_not_clipped_unless_auto_gain_is_on() {
    let input = sine(440.0, 0.9, RATE, 4000);
    for (arithmetic, phase) in ARITHMETICS.into_iter().flat_map(|a| PHASES.map(|p| (a, p))) {
        let free = settings!(drive_db: 9.0, arithmetic: arithmetic, phase: phase);
        let [free, linked, auto, both] =
            [(false, false), (true, false), (false, true), (true, true)].map(
                |(link, auto_gain)| {
                    let mut settings = free;
                    (settings.link, settings.auto_gain) = (link, auto_gain);
                    render(&settings, RATE, &input)
                },
            );
        assert!(peak_error_db(&linked, &scaled(&free, -9.0)) < -120.0);
        assert_eq!(auto, both);
    }
}

#[test]
fn asymmetry_leaves_no_dc_and_silence_stays_silent() {
    let input = sine(100.0, 0.8, RATE, 48_000);
    for (curve, phase) in CURVES.into_iter().flat_map(|c| PHASES.map(|p| (c, p))) {
        let bias = if curve == Curve::Tube { 0.0 } else { 70.0 };
        let settings = settings!(curve: curve, bias_percent: bias, drive_db: 12.0, phase: phase);
        let mut engine = Engine::new(RATE, 1, &settings).unwrap();
        assert_eq!(peak(&process(&mut engine, &[0.0; 1000])), 0.0);

        let output = process(&mut engine, &input);
        let mean = output[38_400..].iter().map(|&x| f64::from(x)).sum::<f64>() / 9600.0;
        assert!(db(mean.abs()) < -90.0, "{curve:?}: {mean}");

        let tail = engine.tail();
        assert_eq!(peak(&process(&mut engine, &vec![0.0; tail + 1000])[tail..]), 0.0);
    }
}

#[test]
fn symmetric_settings_get_no_high_pass_even_after_a_bias() {
    let mut engine = Engine::new(RATE, 1, &settings!(bias_percent: 20.0)).unwrap();
    assert!(process(&mut engine, &[0.5; 48_000])[47_999].abs() < 1e-5);
    engine.set(&plain());
    assert!((process(&mut engine, &[0.5; 48_000])[47_999] - 0.5).abs() < 1e-5);
}
