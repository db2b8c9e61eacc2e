//! The ceiling holds, cleanly and cheaply.

use crate::music::*;
use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Engine, Front, Guard, Phase};

/// A kick under a noisy snare, four hits a second.
fn noisy_drums() -> Vec<f32> {
    let hit = |(n, noise): (usize, f32)| {
        let t = (n % 12_000) as f32 / 48e3;
        (380.0 * t).sin() * (-18.0 * t).exp() + noise * (-30.0 * t).exp()
    };
    normalised(&noise(1, 0.6, 72_000).into_iter().enumerate().map(hit).collect::<Vec<_>>())
}

fn hard_cases() -> Vec<(String, Vec<f32>, f64)> {
    let square = |hz| sine(hz, 1.0, RATE, 24_000).iter().map(|x| x.signum()).collect();
    let mut cases = vec![
        ("noisy drums".into(), noisy_drums(), RATE),
        ("white noise".into(), noise(2, 1.0, 48_000), 44_100.0),
        ("low square".into(), square(101.0), RATE),
        ("high square".into(), square(5003.0), RATE),
    ];
    let music = [Instrument::Drums, Instrument::Cymbal].into_iter().flat_map(pieces);
    cases.extend(music.map(|piece| (piece.name, piece.samples, piece.rate)));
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

/// By the filter printed in BS.1770, Annex 2, whose other two phases are these reversed.
fn standard_true_peak(signal: &[f32]) -> f64 {
    #[rustfmt::skip]
    const PHASES: [[f64; 12]; 2] = [
        [0.0017089843750, 0.0109863281250, -0.0196533203125, 0.0332031250000, -0.0594482421875, 0.1373291015625,
         0.9721679687500, -0.1022949218750, 0.0476074218750, -0.0266113281250, 0.0148925781250, -0.0083007812500],
        [-0.0291748046875, 0.0292968750000, -0.0517578125000, 0.0891113281250, -0.1665039062500, 0.4650878906250,
         0.7797851562500, -0.2003173828125, 0.1015625000000, -0.0582275390625, 0.0330810546875, -0.0189208984375],
    ];
    let mut peak: f64 = 0.0;
    for window in signal.windows(12) {
        for taps in &PHASES {
            let (mut forward, mut backward) = (0.0, 0.0);
            for tap in 0..12 {
                forward += taps[tap] * f64::from(window[tap]);
                backward += taps[11 - tap] * f64::from(window[tap]);
            }
            peak = peak.max(forward.abs()).max(backward.abs());
        }
    }
    peak
}

fn ebur128_true_peak(signal: &[f32], rate: f64) -> f64 {
    let mut meter = ebur128::EbuR128::new(1, rate as u32, ebur128::Mode::TRUE_PEAK).unwrap();
    meter.add_frames_f32(signal).unwrap();
    meter.true_peak(0).unwrap()
}

#[test]
fn the_true_peak_stays_within_a_hundredth_of_a_db_by_the_standard_and_by_ebur128() {
    let mut cases = hard_cases();
    cases.push(("unclipped noise".into(), noise(2, 0.0625, 48_000), RATE));
    for (name, input, rate) in cases {
        for (output_db, arithmetic) in
            [(0.0, Arithmetic::Float), (6.0, Arithmetic::Fixed), (24.0, Arithmetic::Float)]
        {
            let settings = settings!(
                drive_db: 24.0, ceiling_db: -1.0, guard: Guard::True, output_db: output_db, arithmetic: arithmetic,
            );
            let output = render(&settings, rate, &input);
            let overs = [standard_true_peak(&output), ebur128_true_peak(&output, rate)]
                .map(|peak| db(peak) + 1.0);
            println!(
                "true peak of {name}, output {output_db:+} dB, standard and ebur128: {overs:+.3?} dB"
            );
            assert!(overs.iter().all(|&over| over < 0.01 && over > -0.5));
        }
    }
}

#[test]
fn an_ideal_interpolator_reads_little_more_on_a_cymbal() {
    for Piece { name, samples: mut cymbal, rate } in pieces(Instrument::Cymbal) {
        cymbal.resize(1 << 16, 0.0);
        for (drive_db, allowed) in [(3.0, 0.2), (6.0, 0.2), (12.0, 0.35), (24.0, 0.5)] {
            let output = render(&settings!(drive_db: drive_db, guard: Guard::True), rate, &cymbal);
            let peak = std::cell::Cell::new(0.0);
            ideal_chain(&spectrum(&output), 16, |x| peak.replace(x.abs().max(peak.get())));
            println!("ideal peak of {name} at {drive_db:+} dB: {:+.2} dB", db(peak.get()));
            assert!(db(peak.get()) < allowed);
        }
    }
}

/// From 0.15 to 0.55 s, through a window: the power of all from 1.5 times `hz` up, over the rest.
fn harmonics_db(signal: &[f32], hz: f64) -> f64 {
    let window = |n: usize| (std::f32::consts::PI * n as f32 / 19_200.0).sin().powi(4);
    let bins = spectrum(&(0..19_200).map(|n| signal[7200 + n] * window(n)).collect::<Vec<_>>());
    let (note, harmonics) = bins.split_at((1.5 * hz / 2.5) as usize);
    10.0 * (power(harmonics) / power(note)).log10()
}

#[test]
fn a_decaying_note_pushed_into_the_guard_stays_clean() {
    for (db_per_second, output_db) in [(3.0, 4.0), (20.0, 15.0)] {
        for (guard, phase) in [
            (Guard::Sample, Phase::Linear),
            (Guard::True, Phase::Linear),
            (Guard::Sample, Phase::Minimum),
        ] {
            let figures = [40.0, 55.0, 110.0, 220.0, 440.0, 880.0, 1760.0, 3520.0].map(|hz| {
                let mut note = sine(hz, 0.85, RATE, 28_800);
                (0..)
                    .zip(&mut note)
                    .for_each(|(n, x)| *x *= gain(-db_per_second * f64::from(n) / RATE) as f32);
                let settings =
                    settings!(ceiling_db: -1.0, output_db: output_db, guard: guard, phase: phase);
                harmonics_db(&render(&settings, RATE, &note), hz)
            });
            println!("harmonics at {db_per_second} dB/s, {guard:?}, {phase:?}: {figures:.0?} dB");
            assert!(figures.iter().all(|&figure| figure < -62.0));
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
fn a_repeated_sound_is_guarded_alike_each_time() {
    let once = &noisy_drums()[..12_000 - 37];
    let settings = settings!(output_db: 12.0, guard: Guard::Sample, mix_percent: 0.0);
    let output = render(&settings, RATE, &once.repeat(5));
    let repeats: Vec<_> = output.chunks(once.len()).collect();
    assert!(peak_error_db(repeats[2], repeats[3]) < -100.0);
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
    for Piece { name, samples: drums, rate } in pieces(Instrument::Drums) {
        for (drive_db, allowed) in [(6.0, 0.1), (12.0, 0.15), (24.0, 0.3)] {
            let [off, sample, true_peak] = [Guard::Off, Guard::Sample, Guard::True].map(|guard| {
                loudness(&render(&settings!(drive_db: drive_db, guard: guard), rate, &drums), rate)
            });
            let (sample, true_peak) = (off - sample, off - true_peak);
            println!(
                "guard cost on {name} at {drive_db:+} dB: sample {sample:.2} LU, true {true_peak:.2} LU"
            );
            assert!(sample < allowed && true_peak < allowed);
        }
        let pushed = render(&settings!(output_db: 4.0, guard: Guard::Sample), rate, &drums);
        let cost = loudness(&drums, rate) + 4.0 - loudness(&pushed, rate);
        println!("guard cost when Output pushes {name} 4 dB over: {cost:.2} LU");
        // The made kick is a long tone, which the guard holds down as it does a note.
        assert!(cost < if name.starts_with("made") { 1.7 } else { 0.3 });
    }
}

#[test]
fn with_link_the_guard_holds_the_lowered_ceiling_as_far_as_mix_and_output_leave_it() {
    for Piece { name, samples, rate } in pieces(Instrument::Cymbal) {
        for (mix, output_db, expected_db) in [
            (100.0, 0.0, -6.0),
            (100.0, -2.0, -8.0),
            (100.0, 4.0, -2.0),
            (100.0, 9.0, 0.0),
            (50.0, 0.0, db(0.5 * gain(-6.0) + 0.5)),
            (0.0, 0.0, 0.0),
        ] {
            let settings = settings!(
                drive_db: 6.0, link: true, guard: Guard::Sample, mix_percent: mix, output_db: output_db,
            );
            let over = db(peak(&render(&settings, rate, &samples))) - expected_db;
            assert!(
                (-0.01..1e-5).contains(&over),
                "{name}, mix {mix}, output {output_db}: {over} dB"
            );
            assert!((f64::from(settings.guard_ceiling_db()) - expected_db).abs() < 1e-5);
        }
    }
}
