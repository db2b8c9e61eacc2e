//! Tilt before the curve, and its inverse after.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Curve, Front};

#[test]
fn it_is_flat_below_clipping() {
    let mut worst: f64 = 0.0;
    for (front, factor, rate) in
        [(Front::X2, 1, 44_100.0), (Front::X8, 7, RATE), (Front::X16, 64, 96e3)]
    {
        for (tilt, pivot) in [(12.0, 100.0), (-12.0, 100.0), (12.0, 8e3), (-5.0, 8e3)] {
            for (phase, arithmetic) in PHASES.into_iter().zip(ARITHMETICS) {
                let settings = settings!(
                    tilt_db: tilt, pivot_hz: pivot, front: front, factor: factor, phase: phase, arithmetic: arithmetic,
                );
                worst = worst.max(ripple_db(&settings, rate));
            }
        }
    }
    println!("ripple with tilt: {worst:.4} dB");
    assert!(worst < 0.02);
}

#[test]
fn treble_is_driven_harder_than_bass_by_the_tilt() {
    // A cubic curve takes 1/9 of the squared amplitude off the fundamental.
    let drive_db = |hz: f64| {
        let settings = settings!(curve: Curve::Cubic, tilt_db: 9.0, pivot_hz: 700.0);
        let output = render(&settings, RATE, &sine(hz, 0.4, RATE, 14_400));
        let kept = spectrum(&output[4800..9600])[hz as usize / 10].norm() / 2400.0 / 0.4;
        db(((1.0 - kept) * 9.0).sqrt() / 0.4)
    };
    for (hz, expected) in [(20.0, -4.5), (700.0, 0.0), (15_000.0, 4.5)] {
        assert!((drive_db(hz) - expected).abs() < 0.05, "{hz} Hz: {}", drive_db(hz));
    }
}

#[test]
fn moving_it_leaves_an_unclipped_tone_alone_and_a_clipped_one_smooth() {
    let change = |s: &mut rampdrive_dsp::Settings, way: f32| {
        s.tilt_db = [12.0, -12.0, 0.0, 7.0, 0.0][(way * 5.0) as usize];
        s.pivot_hz = 100.0 * 80_f32.powf(way);
    };
    let input = sine(220.0, 0.4, RATE, 24_000);
    let output = swept(plain(), &input, change);
    let error = peak_error_db(&output[500..], &input[500..output.len()]);
    println!("error from a moving tilt: {error:.0} dBFS");
    assert!(error < -100.0);
    assert!(
        roughness_db(&swept(settings!(curve: Curve::Tanh, drive_db: 3.0), &input, change)[500..])
            < -60.0
    );
}

#[test]
fn the_alias_figure_is_kept_and_the_last_clip_holds() {
    for tilt in [-6.0, 6.0] {
        let figure =
            alias_figure(&settings!(drive_db: 12.0, tilt_db: tilt, front: Front::X16, factor: 16));
        println!("alias at 16x16 with tilt {tilt:+}: {figure:.1} dB");
        assert!(figure < -112.0);
        let output =
            render(&settings!(drive_db: 12.0, tilt_db: tilt), RATE, &sine(50.0, 1.0, RATE, 4800));
        assert!(peak(&output[500..4000]) < 1.01);
    }
}
