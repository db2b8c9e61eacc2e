//! Mask hides its error, and plays no tricks that a judge of music would miss.
//!
//! How much it hides is measured by `cargo xtask damage`, on real mixes.

use crate::music::*;
use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Curve, Engine, Guard, Phase, Settings, Stereo, Timing};
use std::f64::consts::TAU;

fn masked(drive_db: f32) -> Settings {
    settings!(mask: true, drive_db: drive_db, guard: Guard::True, factor: 16)
}

/// Half a second of made drums, bass and guitar, at full scale.
fn mix() -> Vec<f32> {
    let parts = [Instrument::Drums, Instrument::Bass, Instrument::Guitar];
    let [drums, bass, guitar] = parts.map(|part| made(part).samples);
    normalised(&sum(&drums, &scaled(&sum(&bass, &guitar), -9.0))[..24_000])
}

#[test]
fn steady_tones_get_little_that_is_not_harmonic() {
    for rate in [44_100.0, RATE, 96e3] {
        let steps = if rate == RATE { 80 } else { 20 };
        let tone =
            |step: i32| 10.0 * (5.0 * 99.8_f64.powf(f64::from(step) / f64::from(steps))).round();
        let figures = (0..=steps).map(tone).map(|hz| (tone_alias_db(&masked(4.0), hz, rate), hz));
        let (worst, hz) = figures.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("not harmonic at {rate} Hz: at most {worst:.1} dB, on {hz} Hz");
        assert!(worst < -75.0);
    }
}

/// A steady note at full scale. `partial` takes a frequency, and gives its level and phase.
fn note(hz: f64, mut partial: impl FnMut(f64) -> (f64, f64)) -> Vec<f32> {
    let frequencies = (1..=(8000.0 / hz) as u32).map(|number| hz * f64::from(number));
    let partials: Vec<_> = frequencies.map(|hz| (TAU * hz / RATE, partial(hz))).collect();
    let sample = |n: u32| {
        let term = |&(step, (level, phase)): &(f64, (f64, f64))| {
            level * (step * f64::from(n) + phase).sin()
        };
        partials.iter().map(term).sum::<f64>() as f32
    };
    normalised(&Vec::from_iter((0..19_200).map(sample)))
}

/// Turning the phases of its partials lowers a spiky wave's peak, and must not lift their levels.
#[test]
fn a_brassy_note_gets_no_brighter() {
    let mut random = fastrand::Rng::with_seed(1);
    for hz in [230.0, 350.0, 470.0] {
        let input = note(hz, |hz| (hz / (1.0 + (hz / 1500.0).powi(4)), 0.5 + 2.0 * random.f64()));
        let [before, after] = [scaled(&input, 6.0), render(&masked(6.0), RATE, &input)]
            .map(|sound| spectrum(&sound[9600..14_400]));
        let bins = (0..800).step_by(hz as usize / 10).skip(1);
        let rise = bins.map(|bin| db(after[bin].norm() / before[bin].norm())).fold(-99.0, f64::max);
        println!("the partials of a brassy note of {hz} Hz rise by at most {rise:.1} dB");
        assert!(rise < 1.0);
    }
}

/// Its partials can be turned either way, and all windows have to agree on which.
#[test]
fn a_sawtooth_does_not_get_rough() {
    for hz in [110.0, 230.0, 470.0] {
        let output = render(&masked(4.0), RATE, &note(hz, |hz| (hz.recip(), 0.0)));
        let roughness = alias_db(&spectrum(&output[9600..14_400]), hz, RATE);
        println!("not harmonic on a sawtooth of {hz} Hz: {roughness:.1} dB");
        assert!(roughness < -35.0);
    }
}

#[test]
fn a_bass_under_quiet_cymbals_gets_louder_than_a_pure_one_can() {
    let bass = sine(50.0, 1.0, RATE, 19_200);
    let [pure, with_cymbals] = [bass.clone(), sum(&bass, &noise(1, 0.015, 19_200))]
        .map(|input| db(spectrum(&render(&masked(6.0), RATE, &input)[9600..14_400])[5].norm()));
    println!("a bass under cymbals comes out {:.1} dB louder than alone", with_cymbals - pure);
    assert!(with_cymbals > pure + 0.5);
}

/// It has to be turned down to a fifth.
#[test]
fn a_tone_far_over_the_ceiling_is_turned_down_and_not_clipped() {
    let output = render(&masked(14.0), RATE, &sine(1000.0, 1.0, RATE, 19_200));
    let bins = spectrum(&output[9600..14_400]);
    let distortion_db = 10.0 * (power(&bins) / bins[100].norm_sqr() - 1.0).log10();
    println!("distortion 14 dB over: {distortion_db:.1} dB");
    assert!(distortion_db < -62.0);
}

#[test]
fn nothing_comes_ahead_of_a_hit_out_of_silence() {
    for Piece { name, samples, rate } in pieces(Instrument::Drums) {
        for start in [3000, 3101] {
            let input = [&vec![0.0; start], &samples[..6000]].concat();
            let output = render(&masked(9.0), rate, &input);
            let ahead = db(peak(&output[..start - (0.0025 * rate) as usize]));
            assert!(ahead < -120.0 && peak(&output) > 0.9, "{name}: {ahead} dBFS");
        }
    }
}

#[test]
fn a_centred_tone_stays_centred_beside_bass_on_one_side() {
    for (bass_hz, level) in [(60.0, 0.1), (60.0, 0.02), (100.0, 0.1), (40.0, 0.1)] {
        let tone = sine(3000.0, level, RATE, 14_400);
        let left = sum(&tone, &sine(bass_hz, 0.9, RATE, 14_400));
        let [left, right] = render_stereo(&masked(6.0), [&left, &tone])
            .map(|channel| db(spectrum(&channel[4800..9600])[300].norm()));
        println!("beside {bass_hz} Hz, a centred tone of {level} moves by {:.1} dB", right - left);
        assert!((right - left).abs() < 3.0);
    }
}

#[test]
fn mono_stays_exactly_mono() {
    let input = mix();
    let [left, right] = render_stereo(&masked(9.0), [&input, &input]);
    assert!(bits(&left) == bits(&right) && left == render(&masked(9.0), RATE, &input));
}

#[test]
fn it_leaves_the_curve_little_to_do_and_the_treble_clean() {
    let input = scaled(&mix(), 6.0);
    let treble_error_db = |settings: Settings| {
        let output = render(&settings, RATE, &input);
        let error: Vec<f32> = output.iter().zip(&input).map(|(y, x)| y - x).collect();
        10.0 * power(&spectrum(&error)[2000..10_000]).log10()
    };
    assert!(treble_error_db(masked(0.0)) < treble_error_db(plain()) - 6.0);

    let mut engine = Engine::new(RATE, 1, &masked(0.0)).unwrap();
    assert!(peak(&process(&mut engine, &input)) <= 1.0);
    let clipped = engine.take_clipped();
    assert!((clipped.total_db - 6.0).abs() < 0.01 && clipped.bands_db[0] < 1.0, "{clipped:?}");
}

#[test]
fn thirty_milliseconds_from_a_peak_the_input_passes_bit_for_bit() {
    for rate in [8e3, 44_100.0, RATE, 192e3] {
        let (middle, distance) = ((0.1 * rate) as usize, (0.03 * rate) as usize);
        let mut input = noise(2, 0.3, 2 * middle);
        input[middle] = 1.2;
        let output = render(&masked(0.0), rate, &input);
        assert!(output[middle] <= 1.0 && output[middle - 20] != input[middle - 20]);
        assert!(bits(&output[..middle - distance]) == bits(&input[..middle - distance]), "{rate}");
        assert!(bits(&output[middle + distance..]) == bits(&input[middle + distance..]), "{rate}");
    }
}

#[test]
fn a_loop_comes_out_alike_each_time_round() {
    let once = &mix()[..19_997];
    let output = render(&masked(9.0), RATE, &once.repeat(4));
    let rounds: Vec<_> = output.chunks(once.len()).collect();
    assert!(peak_error_db(rounds[1], rounds[2]) < -100.0);
}

#[test]
fn the_sound_is_the_same_at_any_rate() {
    // The third octaves from 100 Hz, of the error of the same band-limited sound.
    let errors_db = |rate: f64| {
        let mut bins = spectrum(&mix());
        bins.truncate(9500);
        bins.resize(rate as usize / 4 + 1, 0.0.into());
        let input = scaled(&normalised(&waveform(bins)), 6.0);
        let output = render(&masked(0.0), rate, &input);
        let error = spectrum(&output.iter().zip(input).map(|(y, x)| y - x).collect::<Vec<_>>());
        let edge = |band: i32| (50.0 * 2_f64.powf(f64::from(band) / 3.0)) as usize;
        (0..21).map(move |band| 10.0 * power(&error[edge(band)..edge(band + 1)]).log10() - db(rate))
    };
    for rate in [44_100.0, 96e3, 192e3] {
        let differences: Vec<f64> =
            errors_db(rate).zip(errors_db(RATE)).map(|(a, b)| a - b).collect();
        println!("error at {rate} Hz less that at 48 kHz: {differences:.1?} dB");
        assert!(differences.iter().all(|difference| difference.abs() < 3.0));
    }
}

#[test]
fn it_adds_the_same_latency_to_any_settings_and_none_in_minimum_phase() {
    for rate in [1e3, 44_100.0, RATE, 192e3, 768e3] {
        let timing = Timing::new(rate).unwrap();
        let [alone, with_bands, minimum] =
            [plain(), settings!(bands: 3), settings!(phase: Phase::Minimum)].map(|mut settings| {
                let without = timing.latency(&settings);
                settings.mask = true;
                timing.latency(&settings) - without
            });
        println!("Mask adds {alone} frames at {rate} Hz");
        assert!(alone == with_bands && minimum == 0);
        assert!(rate < 44_100.0 || alone as f64 <= 0.021 * rate);
        assert!(peak(&render(&masked(12.0), rate, &noise(1, 1.0, 500))) <= 1.0);
    }
}

#[test]
fn mix_delta_and_bypass_use_the_true_input() {
    let left = sum(&sine(90.0, 0.7, RATE, 9600), &sine(1300.0, 0.3, RATE, 9600));
    let right = sine(140.0, 0.9, RATE, 9600);
    for mut settings in [
        settings!(),
        settings!(curve: Curve::Tanh, detail_percent: 50.0),
        settings!(stereo: Stereo::MidSide, side_drive_db: 3.0),
        settings!(bands: 3),
        settings!(bands: 2, solo: 1),
    ] {
        let play = |mut settings: Settings, change: fn(&mut Settings)| {
            change(&mut settings);
            render_stereo(&settings, [&left, &right]).map(|x| x[2400..7200].to_vec()).concat()
        };
        // Far under the ceiling, the hard curve gives what Delta subtracts.
        let driven =
            play(settings, |s| (s.curve, s.drive_db, s.output_db) = (Curve::Hard, -12.0, 18.0));
        let (dry, unmasked) =
            (play(settings, |s| s.mix_percent = 0.0), play(settings, |s| s.drive_db = 6.0));
        (settings.mask, settings.drive_db) = (true, 6.0);
        let (wet, delta) = (play(settings, |_| ()), play(settings, |s| s.delta = true));
        assert!(peak_error_db(&wet, &unmasked) > -30.0, "{settings:?}");
        assert!(peak_error_db(&sum(&delta, &driven), &wet) < -60.0, "{settings:?}");
        assert!(
            peak_error_db(&play(settings, |s| s.mix_percent = 0.0), &dry) < -120.0,
            "{settings:?}"
        );
        assert!(play(settings, |s| s.bypass = true)[..4800] == left[2400..7200]);
    }
}
