//! Up to four bands, each with its own curve.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase};

const SPLITS: [[f32; 3]; 3] = [[150.0, 1500.0, 6000.0], [60.0, 60.0, 16e3], [5e3, 9e3, 12e3]];

#[test]
fn linear_bands_add_up_to_the_input() {
    let input = noise(1, 0.25, 6000);
    for (splits, bands) in SPLITS.into_iter().zip([4, 4, 3]) {
        let all = settings!(bands: bands, splits_hz: splits);
        assert!(render(&all, RATE, &input) == input);
        let solos = (1..=bands).map(|solo| {
            render(&settings!(bands: bands, splits_hz: splits, solo: solo), RATE, &input)
        });
        assert!(peak_error_db(&solos.reduce(|a, b| sum(&a, &b)).unwrap(), &input) < -130.0);
    }
    // Fixed point always takes the oversampler, whose passband the tone has to be in.
    let tone = sine(1400.0, 0.5, RATE, 9600);
    let output = render(&settings!(bands: 4, arithmetic: Arithmetic::Fixed), RATE, &tone);
    let error = peak_error_db(&output[2000..7000], &tone[2000..7000]);
    println!("the sum of four bands through the oversampler: {error:.1} dBFS");
    assert!(error < -110.0);
}

#[test]
fn bands_meet_at_6_db_down_and_fall_by_24_db_an_octave() {
    for (rate, phase) in [44_100.0, RATE, 96e3].into_iter().flat_map(|r| PHASES.map(|p| (r, p))) {
        for split in [60, 160, 1600, 16_000] {
            let [low, high] = [1, 2].map(|solo| {
                response(
                    &settings!(bands: 2, splits_hz: [split as f32; 3], solo: solo, phase: phase),
                    rate,
                )
            });
            let what = format!("{rate} Hz, {phase:?}, split at {split}");
            assert!(
                [&low, &high].iter().all(|band| (db(band[split / 10].norm()) + 6.02).abs() < 0.1),
                "{what}"
            );
            for (ratio, least_db) in [(2, 24.0), (3, 38.0), (4, 48.0)] {
                let below = (split % (10 * ratio) == 0).then(|| &high[split / ratio / 10]);
                for gain in below.into_iter().chain(low.get(split * ratio / 10)) {
                    assert!(
                        db(gain.norm()) < -least_db,
                        "{what}, ratio {ratio}: {}",
                        db(gain.norm())
                    );
                }
            }
            assert!(
                phase == Phase::Minimum || low.iter().all(|gain| gain.im.abs() < 1e-4),
                "{what}"
            );
        }
    }
}

#[test]
fn the_latency_is_one_number_whatever_the_splits() {
    for rate in [8e3, 22_050.0, 44_100.0, RATE, 88_200.0, 192e3, 384e3] {
        let latency = |settings| Engine::new(rate, 1, &settings).unwrap().latency();
        let linear = latency(settings!(bands: 2));
        println!("latency with bands at {rate} Hz: {linear}");
        assert!(
            linear == latency(settings!(bands: 4, splits_hz: SPLITS[1]))
                && linear as f64 <= 0.035 * rate
        );
        assert!(latency(settings!(bands: 4, phase: Phase::Minimum)) <= 24);
    }
}

#[test]
fn minimum_phase_bands_are_flat_at_any_mix() {
    for (splits, mix) in SPLITS.into_iter().flat_map(|s| [(s, 100.0), (s, 50.0)]) {
        let settings =
            settings!(bands: 4, splits_hz: splits, phase: Phase::Minimum, mix_percent: mix);
        let ripple = ripple_db(&settings, RATE);
        println!("ripple of minimum-phase bands at mix {mix}: {ripple:.4} dB");
        assert!(ripple < 0.05);
    }
}

#[test]
fn splits_sweep_and_jump_without_a_click() {
    let input = sine(220.0, 0.5, RATE, 48_000);
    for (phase, solo) in PHASES.into_iter().flat_map(|p| [(p, 0), (p, 2)]) {
        let output = swept(settings!(bands: 3, solo: solo, phase: phase), &input, |s, way| {
            let hz = if way < 0.7 { 60.0 * 2_f32.powf(way * 11.0) } else { 60.0 };
            s.splits_hz = [hz, 2.0 * hz, 16e3];
        });
        let roughness = roughness_db(&output[3000..]);
        println!(
            "swept splits, {phase:?}, solo {solo}: roughness {roughness:.0} dB, peak {:.2}",
            peak(&output)
        );
        assert!(roughness < -60.0 && peak(&output) < 0.65);
    }
}

#[test]
fn a_bass_clipped_in_its_band_leaves_the_treble_alone() {
    for (phase, arithmetic) in PHASES.into_iter().zip(ARITHMETICS) {
        let settings = settings!(bands: 2, band_ceiling_db: [-8.0, 0.0, 0.0, 0.0], splits_hz: [500.0; 3], phase: phase, arithmetic: arithmetic);
        let output = render(&settings, RATE, &bass_and_treble(RATE));
        // The clipped bass's own harmonics lie between the sidebands.
        let bins = spectrum(&output[9600..14_400]);
        let sidebands: f64 =
            (1..50).map(|n| bins[700 - 6 * n].norm_sqr() + bins[700 + 6 * n].norm_sqr()).sum();
        let figure = 10.0 * (sidebands / bins[700].norm_sqr()).log10();
        println!("sidebands with bands, {phase:?}: {figure:.0} dB");
        assert!(figure < -60.0 && (peak(&output[9600..14_400]) - 0.6).abs() < 0.01);
    }
}

#[test]
fn a_band_gets_its_own_drive_ceiling_and_mix_and_then_the_last_clip() {
    let input = sine(50.0, 0.9, RATE, 14_400);
    for (ceiling_db, mix) in [(-4.0, 100.0), (0.0, 30.0), (-9.0, 0.0)] {
        let settings = settings!(
            curve: Curve::Tanh, drive_db: 3.0, ceiling_db: -2.0, bands: 2, splits_hz: [16e3; 3],
            band_drive_db: [5.0; 4], band_ceiling_db: [ceiling_db; 4], band_mix_percent: [mix; 4],
        );
        let (push, mix) = (gain(5.0 - f64::from(ceiling_db)), f64::from(mix) / 100.0);
        let mut ideal = ideal_chain(&spectrum(&input[..4800]), 64, |x| {
            let x = x * gain(5.0);
            (mix * (x * push).tanh() / push + (1.0 - mix) * x).clamp(-1.0, 1.0) * gain(-2.0)
        });
        ideal[2000..].fill(0.0.into());
        assert!(
            peak_error_db(&render(&settings, RATE, &input)[4800..9600], &waveform(ideal)) < -75.0
        );
    }
}

#[test]
fn the_alias_figure_is_within_3_db_of_one_bands() {
    for (front, phase) in [
        (Front::X4, Phase::Linear),
        (Front::X8, Phase::Linear),
        (Front::X8, Phase::Minimum),
        (Front::X16, Phase::Linear),
    ] {
        let [one, four] = [1, 4].map(|bands| {
            alias_figure(&settings!(drive_db: 12.0, bands: bands, front: front, factor: front.times(), phase: phase))
        });
        println!("alias {front:?}, {phase:?}: one band {one:.1} dB, four {four:.1} dB");
        assert!(four < one + 3.0);
    }
}

#[test]
fn the_ceiling_holds_with_only_overshoot_left_to_the_guard() {
    let input = sum(&sine(60.0, 1.0, RATE, 9600), &sine(900.0, 1.0, RATE, 9600));
    for phase in PHASES {
        let mut settings = settings!(drive_db: 6.0, ceiling_db: -1.0, bands: 4, phase: phase);
        assert!(peak(&render(&settings, RATE, &input)[2000..7000]) < gain(0.0));
        settings.guard = Guard::Sample;
        assert!(peak(&render(&settings, RATE, &input)) <= gain(-1.0));
    }
}

#[test]
fn delta_mix_and_detail_follow_the_bands_that_are_heard() {
    let input = bass_and_treble(RATE);
    for (phase, solo) in PHASES.into_iter().flat_map(|p| [(p, 0), (p, 1)]) {
        let [wet, delta, dry] = [(false, 100.0), (true, 100.0), (false, 0.0)].map(|(delta, mix)| {
            let settings = settings!(
                drive_db: 6.0, bands: 3, solo: solo, phase: phase, detail_percent: 70.0, delta: delta, mix_percent: mix,
            );
            render(&settings, RATE, &input)
        });
        let rebuilt = sum(&delta, &scaled(&dry, 6.0));
        assert!(
            peak_error_db(&wet[2000..9000], &rebuilt[2000..9000]) < -75.0 && peak(&delta) > 0.3
        );
    }
}

#[test]
fn a_bands_level_acts_after_its_curve_and_before_the_last_clip() {
    let tone = sine(100.0, 1.0, RATE, 9600);
    let play = |drive_db: f32, level_db: f32| {
        let settings = settings!(
            bands: 2, splits_hz: [16_000.0; 3], drive_db: drive_db, band_level_db: [level_db, 0.0, 0.0, 0.0],
        );
        render(&settings, RATE, &tone)[4000..7000].to_vec()
    };
    let single = |drive_db: f32| render(&settings!(drive_db: drive_db), RATE, &tone);
    let turned_down: Vec<f32> = single(6.0).iter().map(|x| x * gain(-9.0) as f32).collect();
    assert!(peak_error_db(&play(6.0, -9.0), &turned_down[4000..7000]) < -100.0);
    assert!(peak_error_db(&play(-6.0, 12.0), &single(6.0)[4000..7000]) < -100.0);
}

#[test]
fn a_bands_level_changes_only_that_band_and_is_no_part_of_delta() {
    let tones = sum(&sine(100.0, 0.1, RATE, 24_000), &sine(12_000.0, 0.1, RATE, 24_000));
    for (phase, mask) in [(PHASES[0], false), (PHASES[0], true), (PHASES[1], false)] {
        let mut settings = settings!(
            bands: 2, splits_hz: [1000.0; 3], band_level_db: [-12.0, 6.0, 9.0, 9.0], phase: phase, mask: mask,
        );
        let bins = spectrum(&render(&settings, RATE, &tones)[9600..14_400]);
        let [low, high] = [10, 1200].map(|bin| db(bins[bin].norm() / 240.0));
        assert!((low + 12.0).abs() < 0.02 && (high - 6.0).abs() < 0.02, "{low} and {high} dB");
        settings.delta = true;
        assert!(db(peak(&render(&settings, RATE, &tones))) < -120.0);
    }
}

#[test]
fn delta_is_still_what_was_taken_off_when_bands_have_levels() {
    let tones = sum(&sine(100.0, 1.3, RATE, 24_000), &sine(3000.0, 0.2, RATE, 24_000));
    for (mask, detail_percent) in [(false, 100.0), (true, 0.0)] {
        let mut settings = settings!(
            bands: 2, band_level_db: [-6.0, -3.0, 0.0, 0.0], mask: mask, detail_percent: detail_percent,
        );
        let wet = render(&settings, RATE, &tones);
        settings.delta = true;
        let delta = render(&settings, RATE, &tones);
        (settings.delta, settings.drive_db, settings.output_db) = (false, -12.0, 12.0);
        let whole = sum(&delta, &render(&settings, RATE, &tones));
        let error = peak_error_db(&wet[6000..18_000], &whole[6000..18_000]);
        assert!(db(peak(&delta[6000..18_000])) > -40.0 && error < -90.0, "{error} dB");
    }
}
