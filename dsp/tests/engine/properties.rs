//! What holds for every combination of settings, tried on a seeded spread of them.

use crate::support::*;
use crate::{random, settings};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Guard, Settings, Stereo};

/// Two different channels of low tones that fade in, so that all of them lies in the passband.
fn tones() -> [Vec<f32>; 2] {
    [[110.0, 1300.0], [170.0, 900.0]].map(|[low, high]| {
        let both = sum(&sine(low, 0.7, RATE, 1500), &sine(high, 0.3, RATE, 1500));
        let fade = |n: usize| (std::f32::consts::PI * n as f32 / 1500.0).sin().powi(2);
        both.iter().enumerate().map(|(n, x)| x * fade(n)).collect()
    })
}

fn play(settings: &Settings, [left, right]: &[Vec<f32>; 2]) -> [Vec<f32>; 2] {
    render_stereo(settings, [left, right])
}

/// Random settings that the tones do not take long to go through.
fn quick_settings(seed: u64) -> Settings {
    let mut settings = random::settings(&mut fastrand::Rng::with_seed(seed));
    (settings.factor, settings.bypass) = (1 + settings.factor % 8, false);
    settings
}

/// Over the louder of full scale and the first sound.
fn difference_db(a: &[Vec<f32>; 2], b: &[Vec<f32>; 2]) -> f64 {
    peak_error_db(&a.concat(), &b.concat()) - db(peak(&a.concat()).max(1.0))
}

#[test]
fn the_sound_is_continuous_in_every_number() {
    let input = tones();
    for seed in 0..16 {
        let mut base = quick_settings(seed);
        // A curve that is driven very hard is as good as a step, and so is coarse rounding.
        (base.drive_db, base.ceiling_db) = (base.drive_db.min(12.0), base.ceiling_db.max(-6.0));
        (base.band_drive_db, base.band_ceiling_db) = ([3.0; 4], [-3.0; 4]);
        (base.side_drive_db, base.bits) = (base.side_drive_db.min(6.0), 24);
        for (index, (number, range)) in random::NUMBERS.into_iter().enumerate() {
            // The engine changes its ways at the ends of a range and at zero.
            let (low, high) = range.into_inner();
            let is_frequency = low > 0.0;
            let step = if is_frequency { 1e-4 * low } else { 1e-5 * (high - low) };
            let edges = [(0_f32.clamp(low, high - step), step), (low, step), (high, -step)];
            for &(value, step) in &edges[..if index < 10 { 3 } else { 1 }] {
                let [at, beside] = [value, value + step].map(|value| {
                    let mut settings = base;
                    *number(&mut settings) = value;
                    play(&settings, &input)
                });
                let jump = difference_db(&at, &beside);
                assert!(jump < -45.0, "number {index} at {value}: {jump} dB, {base:?}");
            }
        }
    }
}

#[test]
fn swapping_the_channels_swaps_the_result() {
    let [left, right] = tones();
    for seed in 0..150 {
        let mut settings = quick_settings(seed);
        if seed % 2 == 0 {
            settings.stereo = Stereo::MidSide;
        }
        let result = play(&settings, &[left.clone(), right.clone()]);
        let [swapped_right, swapped_left] = play(&settings, &[right.clone(), left.clone()]);
        let difference = difference_db(&result, &[swapped_left, swapped_right]);
        assert!(difference < -100.0, "{difference} dB, {settings:?}");
    }
}

#[test]
fn an_odd_curve_commutes_with_a_change_of_sign_when_the_bias_changes_with_it() {
    let negated = |sound: &[Vec<f32>; 2]| -> [Vec<f32>; 2] {
        sound.each_ref().map(|channel| channel.iter().map(|x| -x).collect())
    };
    let input = tones();
    let is_odd =
        |s: &Settings| if s.drawn { s.points.is_mirrored() } else { s.curve != Curve::Tube };
    for mut settings in (0..150).map(quick_settings).filter(is_odd) {
        let result = play(&settings, &input);
        settings.bias_percent = -settings.bias_percent;
        let difference = difference_db(&result, &negated(&play(&settings, &negated(&input))));
        assert!(difference < -100.0, "{difference} dB, {settings:?}");
    }
}

#[test]
fn settings_sound_the_same_as_they_act() {
    let input = tones();
    for settings in (0..60).map(quick_settings) {
        let acting = settings.acting(2);
        assert!(play(&settings, &input) == play(&acting, &input), "{settings:?}");
        assert_eq!(acting.acting(2), acting);
    }
    let idle = settings!(solo: 2, bits: 8, arithmetic: Arithmetic::Float, stereo: Stereo::MidSide);
    assert_eq!(idle.acting(1), plain());
}

#[test]
fn the_last_clip_leaves_a_biased_curve_alone() {
    let tone = sine(100.0, 1.0, RATE, 9600);
    for (curve, bias) in CURVES.into_iter().flat_map(|curve| [(curve, 50.0), (curve, -80.0)]) {
        let alone = settings!(
            curve: curve, drive_db: 12.0, bias_percent: bias, output_db: -12.0, guard: Guard::Sample,
        );
        let (mut tilted, mut mid_side) = (alone, alone);
        (tilted.tilt_db, mid_side.stereo) = (0.001, Stereo::MidSide);
        let [alone, tilted, mid_side] =
            [alone, tilted, mid_side].map(|settings| render_stereo(&settings, [&tone, &tone]));
        assert!(difference_db(&alone, &tilted) < -80.0, "{curve:?}");
        assert!(difference_db(&alone, &mid_side) < -110.0, "{curve:?}");
    }
}

#[test]
fn a_change_before_the_first_block_leaves_the_output_finite() {
    for block in [61, 100, 441] {
        let mut engine = Engine::new(RATE, 1, &settings!(bands: 2, curve: Curve::Tanh)).unwrap();
        engine.set(&settings!(bands: 2, curve: Curve::Tanh, band_drive_db: [6.0; 4]));
        let mut sound = sine(380.0, 0.7, RATE, 4000);
        sound.chunks_mut(block).for_each(|block| engine.process(&mut [block]));
        assert!(peak(&sound) > 0.4);
    }
}
