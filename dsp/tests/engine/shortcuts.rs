//! The ways round the steps: closed form, three points and straight frames.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::internals::{instruction_sets, use_instruction_set};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Settings, Stereo};

/// A tone that swells through the ceiling, with bursts of noise, so that neighbouring frames differ
/// in which way they take.
fn swell(seed: u64) -> Vec<f32> {
    let (tone, noise) = (sine(330.0 + 50.0 * seed as f64, 1.0, RATE, 9000), noise(seed, 0.5, 9000));
    let sample = |n: usize| {
        let level = (n % 3000) as f32 / 3000.0;
        tone[n] * level * level + if n % 1100 < 30 { noise[n] } else { 0.0 }
    };
    (0..9000).map(sample).collect()
}

/// None of these can take the direct path, which would hide the others.
fn cases() -> Vec<Settings> {
    let points = "-1.5:-0.7,-0.5:-0.5,0.3:0.4,0.8:0.7,1.2:0.6,1.6:0.9".parse().unwrap();
    let mut cases = vec![
        settings!(bias_percent: 20.0),
        settings!(knee_percent: 40.0, bias_percent: -10.0, factor: 11),
        settings!(drawn: true, points: points, factor: 16),
        settings!(drawn: true, points: points, bands: 2, bias_percent: 10.0),
        settings!(tilt_db: 6.0),
        settings!(tilt_db: -9.0, pivot_hz: 300.0, knee_percent: 20.0, front: Front::X4, factor: 3),
        settings!(stereo: Stereo::MidSide, side_drive_db: 3.0, delta: true),
        settings!(bands: 3, band_level_db: [2.0, 0.0, -3.0, 0.0], band_drive_db: [4.0; 4]),
        settings!(bands: 2, stereo: Stereo::MidSide, tilt_db: 4.0, band_mix_percent: [60.0; 4]),
    ];
    let smooth = [Curve::Cubic, Curve::Tanh, Curve::Algebraic, Curve::Tube, Curve::Fold];
    cases.extend(smooth.map(|curve| settings!(curve: curve)));
    cases.iter_mut().for_each(|case| case.drive_db = 5.0);
    cases
}

fn play(settings: &Settings, isa: &str, block: usize) -> Vec<f32> {
    let (mut engine, [mut left, mut right]) =
        (Engine::new(RATE, 2, settings).unwrap(), [1, 2].map(swell));
    use_instruction_set(&mut engine, isa);
    for (left, right) in left.chunks_mut(block).zip(right.chunks_mut(block)) {
        engine.process(&mut [left, right]);
    }
    [left, right].concat()
}

#[test]
fn they_sound_like_fixed_point_which_takes_every_step() {
    let isa = instruction_sets().next().unwrap();
    for (index, float) in cases().into_iter().enumerate() {
        let mut fixed = float;
        (fixed.arithmetic, fixed.bits) = (Arithmetic::Fixed, 24);
        let error = peak_error_db(&play(&float, isa, 128), &play(&fixed, isa, 128));
        assert!(error < -108.0, "case {index}: {error} dB");
    }
}

#[test]
fn the_split_changes_no_bit_with_any_instruction_set() {
    let bowed = cases().into_iter().take(3).map(|mut case| {
        case.factor = 40;
        case
    });
    for (index, case) in cases().into_iter().chain(bowed).enumerate() {
        for isa in instruction_sets() {
            let whole = bits(&play(&case, isa, 9000));
            for block in [1, 13] {
                assert!(
                    whole == bits(&play(&case, isa, block)),
                    "case {index}, {isa}, blocks of {block}"
                );
            }
        }
    }
}
