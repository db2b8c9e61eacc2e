//! Changes while playing make no clicks.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase, Settings};

/// The output when the settings go from `before` to `after` at frame 4800.
fn across_a_change(before: &Settings, after: &Settings, input: &[f32]) -> Vec<f32> {
    let mut engine = Engine::new(RATE, 1, before).unwrap();
    let head = process(&mut engine, &input[..4800]);
    engine.set(after);
    [head, process(&mut engine, &input[4800..])].concat()
}

#[test]
fn transparent_switches_leave_the_tone_alone_even_on_every_block() {
    let input = sine(220.0, 0.9, RATE, 96_000);
    for (phase, block) in PHASES.into_iter().flat_map(|p| [(p, 7), (p, 64), (p, 2000)]) {
        let mut random = fastrand::Rng::with_seed(9);
        let mut engine = Engine::new(RATE, 1, &settings!(phase: phase)).unwrap();
        let mut output = input.clone();
        for block in output.chunks_mut(block) {
            engine.set(&settings!(
                phase: phase,
                front: FRONTS[random.usize(1..5)],
                factor: random.u32(1..=64),
                arithmetic: [Arithmetic::Float, Arithmetic::Fixed][random.usize(..2)],
                guard: [Guard::Off, Guard::Sample, Guard::True][random.usize(..3)],
                bypass: random.u8(..4) == 0,
            ));
            engine.process(&mut [block]);
        }
        let error = peak_error_db(
            &output[1000 + engine.latency()..],
            &input[1000..96_000 - engine.latency()],
        );
        println!("switching every {block} in {phase:?} phase: {error:.1} dBFS");
        assert!(error < -105.0);
    }
}

#[test]
fn every_other_change_is_smooth_and_arrives() {
    let input = sine(220.0, 0.2, RATE, 72_000);
    let before = settings!(curve: Curve::Tanh, drive_db: 12.0, guard: Guard::Sample);
    let changes: [fn(&mut Settings); 19] = [
        |s| s.drive_db = -12.0,
        |s| s.bias_percent = 80.0,
        |s| s.ceiling_db = -9.0,
        |s| s.mix_percent = 0.0,
        |s| s.output_db = -24.0,
        |s| s.auto_gain = true,
        |s| s.link = true,
        |s| (s.detail_percent, s.ceiling_db) = (100.0, -6.0),
        |s| s.tilt_db = -12.0,
        |s| s.bands = 3,
        |s| s.mask = true,
        |s| (s.bands, s.phase) = (2, Phase::Minimum),
        |s| s.delta = true,
        |s| s.bypass = true,
        |s| s.curve = Curve::Hard,
        |s| s.curve = Curve::Tube,
        |s| (s.curve, s.knee_percent) = (Curve::Hard, 100.0),
        |s| s.front = Front::X1,
        |s| s.phase = Phase::Minimum,
    ];
    for change in changes {
        let mut after = before;
        change(&mut after);
        let output = across_a_change(&before, &after, &input);
        assert!(
            roughness_db(&output[1000..]) < -54.0,
            "{after:?}: {}",
            roughness_db(&output[1000..])
        );
        let fresh = process(&mut Engine::new(RATE, 1, &after).unwrap(), &input);
        assert!(peak_error_db(&output[60_000..], &fresh[60_000..]) < -120.0, "{after:?}");
    }
}

#[test]
fn bits_cross_fade() {
    // At 4 bits this level rounds to zero.
    let before = settings!(arithmetic: Arithmetic::Fixed);
    let after = settings!(arithmetic: Arithmetic::Fixed, bits: 4);
    let output = across_a_change(&before, &after, &[0.2; 9600]);
    assert!(output[4000] > 0.199 && output[9000] == 0.0);
    assert!(output[4000..].windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.001));
}

#[test]
fn a_change_begins_on_its_sample() {
    let output = across_a_change(
        &settings!(phase: Phase::Minimum),
        &settings!(phase: Phase::Minimum, output_db: -24.0),
        &[0.5; 9600],
    );
    assert!((output[4799] - 0.5).abs() < 1e-5 && output[4800] < 0.499);
}
