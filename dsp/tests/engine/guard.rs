//! The ceiling holds, cleanly and cheaply.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Engine, Front, Guard};

/// A kick under a noisy snare, four hits a second.
fn made_drums() -> Vec<f32> {
    let hit = |(n, noise): (usize, f32)| {
        let t = (n % 12_000) as f32 / 48e3;
        (380.0 * t).sin() * (-18.0 * t).exp() + noise * (-30.0 * t).exp()
    };
    normalised(&noise(1, 0.6, 72_000).into_iter().enumerate().map(hit).collect::<Vec<_>>())
}

fn hard_cases() -> Vec<(&'static str, Vec<f32>, f64)> {
    let square = |hz| sine(hz, 1.0, RATE, 24_000).iter().map(|x| x.signum()).collect();
    let mut cases = vec![
        ("made drums", made_drums(), RATE),
        ("white noise", noise(2, 1.0, 48_000), 44_100.0),
        ("low square", square(101.0), RATE),
        ("high square", square(5003.0), RATE),
    ];
    for name in ["loop_breakbeat", "drum_cymbal_open"] {
        cases.extend(recording(name).map(|(samples, rate)| (name, samples, rate)));
    }
    cases
}

#[test]
fn no_sample_exceeds_the_ceiling() {
    for (name, input, rate) in hard_cases() {
        let mut settings = settings!(drive_db: 24.0, ceiling_db: -1.0);
        assert!(peak(&render(&settings, rate, &input)) > gain(-0.9), "{name} overshoots unguarded");
        for guard in [Guard::Sample, Guard::True] {
            for (phase, output_db) in PHASES.into_iter().flat_map(|p| [(p, 0.0), (p, 24.0)]) {
                (settings.guard, settings.phase, settings.output_db) = (guard, phase, output_db);
                let peak = peak(&render(&settings, rate, &input));
                assert!(peak <= gain(-1.0) && peak > gain(-2.0), "{name} {settings:?}: {peak}");
            }
        }
    }
}

#[test]
fn the_true_peak_stays_within_a_tenth_of_a_db() {
    for (name, input, rate) in hard_cases() {
        for output_db in [0.0, 6.0, 24.0] {
            let settings = settings!(drive_db: 24.0, ceiling_db: -1.0, guard: Guard::True, output_db: output_db);
            let over =
                db(meter(&render(&settings, rate, &input), rate).true_peak(0).unwrap()) + 1.0;
            println!("true peak of {name}, output {output_db:+} dB: {over:+.3} dB");
            assert!(over < 0.1 && over > -0.5);
        }
    }
}

#[test]
fn a_signal_under_the_ceiling_is_untouched_even_after_a_peak() {
    let mut input = noise(3, 0.4, 24_000);
    input[100..200].fill(3.0);
    for phase in PHASES {
        let unguarded = render(&settings!(phase: phase), RATE, &input);
        for guard in [Guard::Sample, Guard::True] {
            let guarded = render(&settings!(phase: phase, guard: guard), RATE, &input);
            assert_ne!(guarded[..300], unguarded[..300]);
            assert_eq!(bits(&guarded[4800..]), bits(&unguarded[4800..]));
        }
    }
}

#[test]
fn channels_share_one_gain_which_is_reported() {
    let mut engine =
        Engine::new(RATE, 2, &settings!(guard: Guard::Sample, mix_percent: 0.0)).unwrap();
    let (mut loud, mut quiet) = ([2.0; 1000], [0.5; 1000]);
    engine.process(&mut [&mut loud, &mut quiet]);
    assert_eq!(loud.map(|x| x / 4.0), quiet);
    assert!((engine.take_guard_gain() - 0.5).abs() < 1e-5);
    assert_eq!(engine.take_guard_gain(), 1.0);
}

#[test]
fn a_steady_guarded_tone_keeps_its_aliasing() {
    for (front, phase) in [Front::X8, Front::X16].into_iter().flat_map(|f| PHASES.map(|p| (f, p))) {
        for hz in ALIAS_TONES.into_iter().chain([70.0, 310.0, 11_990.0]) {
            let mut settings =
                settings!(drive_db: 12.0, front: front, factor: front.times(), phase: phase);
            let unguarded = tone_alias_db(&settings, hz, RATE);
            for guard in [Guard::Sample, Guard::True] {
                settings.guard = guard;
                let guarded = tone_alias_db(&settings, hz, RATE);
                assert!(guarded < unguarded + 3.0, "{hz} Hz {settings:?}: {guarded}, {unguarded}");
            }
        }
    }
}

#[test]
fn the_guard_costs_little_loudness_on_drums() {
    let Some((drums, rate)) = recording("loop_breakbeat") else { return };
    for (drive_db, allowed) in [(6.0, 0.3), (12.0, 0.6), (24.0, 1.5)] {
        let [off, sample, true_peak] = [Guard::Off, Guard::Sample, Guard::True].map(|guard| {
            loudness(&render(&settings!(drive_db: drive_db, guard: guard), rate, &drums), rate)
        });
        let (sample, true_peak) = (off - sample, off - true_peak);
        println!("guard cost at {drive_db:+} dB: sample {sample:.2} LU, true {true_peak:.2} LU");
        assert!(sample < allowed && true_peak < 1.5 * allowed);
    }
}
