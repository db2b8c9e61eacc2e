//! What the meters read.

use super::bench::*;
use crate::editor::monitor::Monitor;
use crate::params::{decibels, table::*};

#[test]
fn the_meters_read_the_signal_and_no_clipping_under_the_ceiling() {
    for (factor, drive_db, clipped_db) in
        [(1.0, 0.0, 0.0), (7.0, 0.0, 0.0), (64.0, 0.0, 0.0), (8.0, 12.0, 5.98)]
    {
        let mut bench = Bench::new();
        for (parameter, value) in
            [(CURVE, 0.0), (FACTOR, factor), (DRIVE, drive_db), (OUTPUT, drive_db / 2.0)]
        {
            bench.host.settings.store(parameter, value);
        }
        let mut engine = bench.engine();
        bench.play(&mut engine, 0.5);
        let Monitor { input, output, clipped, guard, .. } = *bench.monitor();
        let expected = [-6.02, if drive_db > 0.0 { 0.0 } else { -6.02 }, 3.01, clipped_db];
        let [peak, true_peak] = [output.sample[1].held, output.true_peak[1].held];
        let readings = [input.sample[1].held, peak, true_peak - peak, clipped.held];
        assert!(readings.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.15), "{readings:?}");
        assert_eq!([clipped.held > 0.0, guard.held > 0.0], [drive_db > 0.0; 2]);
        assert!(bench.shows("In right peak: -6.0") && bench.shows("Out left true peak: –"));
    }
}

#[test]
fn the_feed_stops_when_the_editor_closes() {
    let mut bench = Bench::new();
    let mut engine = bench.engine();
    bench.play(&mut engine, 0.5);
    drop(bench.ui);
    engine.process(&mut [&mut [0.5; 64], &mut [0.5; 64]]);
    assert!(bench.feed.stream().as_ref().unwrap().samples.is_empty());
}

#[test]
fn clipped_is_what_a_soft_curve_takes_off_too() {
    let mut bench = Bench::new();
    bench.automate(&[(DRIVE, 0.0)]);
    let mut engine = bench.engine();
    bench.play(&mut engine, 1.0);
    let expected = -20.0 * 1_f32.tanh().log10();
    assert!((bench.monitor().clipped.held - expected).abs() < 0.01);
    assert!(bench.shows("2.4 dB") && bench.shows("Up to 2.4 dB taken off"));
}

#[test]
fn loudness_agrees_with_ffmpeg_and_a_click_resets_it() {
    let mut bench = Bench::new();
    let (mut engine, mut input) = (bench.engine(), drums(12.0));
    for (frame, sample) in input.iter_mut().enumerate() {
        *sample *= (frame as f32 / 400_000.0).clamp(0.05, 1.0);
    }
    let output = bench.stream(&mut engine, &input);
    let readings = bench.monitor().loudness.readings;
    for (side, sound) in [in_stereo(&input), output].iter().enumerate() {
        let ours = [
            readings.momentary,
            readings.short_term,
            readings.integrated,
            readings.range,
            readings.peak_to_loudness,
        ]
        .map(|pair| pair[side].unwrap());
        let mut theirs = ["M", "S", "I", "LRA", "true_peak"].map(|it| ffmpeg_reads(sound, it));
        theirs[4] = decibels(theirs[4]) - theirs[2];
        println!("ours {ours:?}, ffmpeg {theirs:?}");
        assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 0.1));
    }
    assert!(bench.shows(&format!("Integrated out: {:.1}", readings.integrated[1].unwrap())));

    // The silence after a stop is no part of the song.
    bench.stream(&mut engine, &vec![0.0; 4 * 48_000]);
    let after = bench.monitor().loudness.readings;
    assert!((after.range[1].unwrap() - readings.range[1].unwrap()).abs() < 0.2);
    bench.click("Reset the loudness");
    assert_eq!(bench.monitor().loudness.readings.integrated, [None; 2]);
}

#[test]
fn the_integrated_figure_owns_up_to_lost_sound_until_it_is_reset() {
    let mut bench = Bench::new();
    let mut engine = bench.engine();
    engine.process(&mut [&mut drums(1.0), &mut drums(1.0)]);
    bench.stream(&mut engine, &drums(1.0));
    assert!(bench.shows("gaps"));
    bench.click("Reset the loudness");
    bench.stream(&mut engine, &drums(1.0));
    assert!(!bench.shows("gaps"));
}

#[test]
fn lowering_the_ceiling_holds_no_old_peak_and_a_new_file_clears_all() {
    let mut bench = Bench::new();
    bench.automate(&[(DRIVE, 24.0)]);
    let mut engine = bench.engine();
    bench.stream(&mut engine, &drums(0.8));
    bench.type_into("Ceiling", "-6");
    // The host takes a while to pass the change on.
    bench.play(&mut engine, 0.9);
    engine.set(&bench.settings());
    (0..20).for_each(|_| bench.play(&mut engine, 0.9));
    let peak = bench.monitor().output.sample[1];
    assert!((peak.held + 6.0).abs() < 0.1 && !peak.was_over);

    bench.feed.start_afresh();
    bench.settle();
    let monitor = bench.monitor();
    assert_eq!((monitor.clipped.held, monitor.loudness.readings.integrated), (0.0, [None; 2]));
}

#[test]
fn automation_keeps_the_held_peaks_and_only_a_hands_change_marks_the_integrated_figure() {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0), (DRIVE, 8.6)]);
    let mut engine = bench.engine();
    (0..5).for_each(|_| bench.play(&mut engine, 1.0));
    bench.host.settings.store(DRIVE, -6.0);
    bench.host.settings.store(CEILING, -3.0);
    engine.set(&bench.settings());
    (0..5).for_each(|_| bench.play(&mut engine, 0.1));
    bench.ui.run_steps(20);
    assert!(bench.shows("Clipped: 8.6 dB") && !bench.shows("mixed"));
    assert!(!bench.monitor().output.sample[1].was_over);

    bench.type_into("Drive", "0");
    assert!(bench.shows("Clipped: 0.0 dB") && bench.shows("Integrated, mixed"));
    bench.click("History");
    assert!(bench.shows("0:01 played, with up to 8.6 dB taken off"));
    bench.click("Reset the loudness");
    bench.type_into("Drive", "1");
    (0..5).for_each(|_| bench.play(&mut engine, 0.1));
    assert!(!bench.shows("mixed") && bench.shows("up to 0.0 dB"));
}

#[test]
fn with_bands_the_input_is_still_in_step_with_the_output() {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0), (DRIVE, 0.0), (BANDS, 3.0)]);
    let mut engine = bench.engine();
    bench.stream(&mut engine, &Vec::from_iter(drums(0.56).iter().map(|x| 0.5 * x)));
    let worst =
        |of: fn(&[[f32; 2]; 2]) -> f32| bench.monitor().recent.iter().map(of).fold(0.0, f32::max);
    let [level, error] = [worst(|[input, _]| input[0]), worst(|[a, b]| (a[0] - b[0]).abs())];
    assert!(decibels(error / level) < -80.0, "{error} of {level}");
}

#[test]
fn neither_a_gap_nor_a_reset_in_mid_sound_reads_as_a_true_peak() {
    let mut bench = Bench::new();
    bench.automate(&[(BYPASS, 1.0)]);
    let mut engine = bench.engine();
    // Whatever is lost, the tone goes on from the other side of zero.
    let tone = |frames: std::ops::Range<usize>| -> Vec<f32> {
        frames.map(|frame| 0.5 * (frame as f32 * std::f32::consts::PI / 48_000.0).sin()).collect()
    };
    engine.process(&mut [&mut tone(0..72_000), &mut [0.0; 72_000]]);
    bench.ui.step();
    bench.stream(&mut engine, &tone(72_000..73_000));
    assert!(bench.shows("gaps"));
    bench.click("Reset the loudness");
    bench.stream(&mut engine, &tone(73_000..74_000));
    let held = bench.monitor().output.true_peak[0].held;
    assert!((held + 6.02).abs() < 0.02, "{held}");
}

#[test]
fn the_pointer_or_a_key_quickens_the_frames_that_sound_asks_for() {
    let mut bench = Bench::new();
    let pace = |bench: &mut Bench, steps| {
        bench.ui.run_steps(steps);
        bench.feed.frame_seconds().recip().round()
    };
    assert_eq!(pace(&mut bench, 1), 12.0);
    bench.ui.hover_at(bench.centre("Drive"));
    assert_eq!(pace(&mut bench, 1), 30.0);
    bench.ui.remove_cursor();
    assert_eq!(pace(&mut bench, 2), 12.0);
    bench.ui.key_press(egui::Key::Tab);
    assert_eq!([pace(&mut bench, 100), pace(&mut bench, 60)], [30.0, 12.0]);
}
