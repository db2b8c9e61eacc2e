//! The curve on mid and side.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Curve, Engine, Stereo};

fn side_of([left, right]: &[Vec<f32>; 2]) -> Vec<f32> {
    left.iter().zip(right).map(|(left, right)| 0.5 * (left - right)).collect()
}

/// A 100 Hz mid and a 3 kHz side.
fn left_and_right(mid: f64, side: f64) -> [Vec<f32>; 2] {
    [side, -side].map(|side| sum(&sine(100.0, mid, RATE, 9600), &sine(3000.0, side, RATE, 9600)))
}

#[test]
fn mono_stays_exactly_mono() {
    let input = noise(1, 1.0, 3000);
    for (curve, arithmetic) in CURVES.into_iter().zip(ARITHMETICS.into_iter().cycle()) {
        for (phase, bands) in PHASES.into_iter().zip([3, 1]) {
            let settings = settings!(
                stereo: Stereo::MidSide, side_drive_db: 12.0, drive_db: 9.0, bias_percent: 20.0, tilt_db: 3.0,
                detail_percent: 50.0, curve: curve, arithmetic: arithmetic, phase: phase, bands: bands,
            );
            let [left, right] = render_stereo(&settings, [&input, &input]);
            assert!(left == right && peak(&left) > 0.5);
        }
    }
}

#[test]
fn a_driven_mid_leaves_the_side_clean_and_side_drive_is_the_sides_alone() {
    let input = left_and_right(0.9, 0.02);
    for (arithmetic, link) in ARITHMETICS.into_iter().zip([false, true]) {
        let settings = settings!(
            stereo: Stereo::MidSide, drive_db: 6.0, side_drive_db: 4.0, link: link, arithmetic: arithmetic,
            bands: 2, band_ceiling_db: [-3.0; 4], splits_hz: [1000.0; 3],
        );
        let output = render_stereo(&settings, [&input[0], &input[1]]);
        let expected = scaled(&side_of(&input), if link { 0.0 } else { 10.0 });
        let error = peak_error_db(&side_of(&output)[2000..7000], &expected[2000..7000]);
        println!("the side under a clipped mid: {error:.0} dBFS");
        assert!(error < -110.0 && peak(&output[0][2000..7000]) < 0.8);
    }
}

#[test]
fn left_and_right_are_clipped_last_with_no_more_latency() {
    let settings = settings!(stereo: Stereo::MidSide, curve: Curve::Hard, drive_db: 6.0);
    let input = left_and_right(0.9, 0.3);
    let output = render_stereo(&settings, [&input[0], &input[1]]);
    assert!((1.0..1.05).contains(&peak(&output[0][500..9000])));
    let quiet = [noise(1, 0.3, 2000), noise(2, 0.3, 2000)];
    assert!(render_stereo(&settings!(stereo: Stereo::MidSide), [&quiet[0], &quiet[1]]) == quiet);
    let latency = |settings| Engine::new(RATE, 2, &settings).unwrap().latency();
    assert_eq!(latency(settings), latency(plain()));
}

#[test]
fn it_takes_two_channels() {
    let input = noise(1, 1.0, 1000);
    let settings = settings!(stereo: Stereo::MidSide, side_drive_db: 9.0);
    assert!(render(&settings, RATE, &input) == render(&plain(), RATE, &input));
}
