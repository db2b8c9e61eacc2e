//! What the meters read, and Match.

use super::bench::*;
use crate::editor::monitor::Monitor;
use crate::params::table::*;
use std::io::Write;
use std::process::Command;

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
        let Monitor { input, output, true_peak, clipped, guard, .. } = *bench.monitor();
        let expected = [-6.02, if drive_db > 0.0 { 0.0 } else { -6.02 }, 3.01, clipped_db];
        let readings = [input.held, output.held, true_peak.held - output.held, clipped.held];
        assert!(readings.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.15), "{readings:?}");
        assert_eq!([clipped.held > 0.0, guard.held > 0.0], [drive_db > 0.0; 2]);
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

/// The last momentary and short-term loudness, and the integrated one, by ffmpeg.
fn ffmpeg_lufs(frames: &[[f32; 2]]) -> [f32; 3] {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&Vec::from_iter(frames.as_flattened().iter().flat_map(|x| x.to_le_bytes())))
        .unwrap();
    let log = Command::new("ffmpeg")
        .args("-v error -f f32le -ar 48000 -ac 2 -i".split(' '))
        .arg(file.path())
        .args("-af ebur128=metadata=1,ametadata=print:file=- -f null -".split(' '))
        .output()
        .unwrap()
        .stdout;
    let log = String::from_utf8(log).unwrap();
    ["r128.M=", "r128.S=", "r128.I="]
        .map(|key| log.rsplit(key).next().unwrap().lines().next().unwrap().parse().unwrap())
}

fn in_stereo(left: &[f32]) -> Vec<[f32; 2]> {
    left.iter().map(|&x| [x, 0.5 * x]).collect()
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
    let (mut engine, mut input) = (bench.engine(), drums(6.0));
    input[..100_000].iter_mut().for_each(|sample| *sample *= 0.05);
    let output = bench.stream(&mut engine, &input);
    let readings = bench.monitor().loudness.readings;
    for (side, sound) in [in_stereo(&input), output].iter().enumerate() {
        let ours = [readings.momentary, readings.short_term, readings.integrated]
            .map(|pair| pair[side].unwrap());
        let theirs = ffmpeg_lufs(sound);
        println!("ours {ours:?}, ffmpeg {theirs:?}");
        assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 0.1));
    }
    assert!(
        bench.shows("Integrated")
            && bench.shows(&format!("{:.1}", readings.integrated[1].unwrap()))
    );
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
    engine.engine.set(&bench.settings());
    (0..20).for_each(|_| bench.play(&mut engine, 0.9));
    assert!((bench.monitor().output.held + 6.0).abs() < 0.1 && !bench.monitor().is_settling);

    bench.feed.start_afresh();
    bench.settle();
    let monitor = bench.monitor();
    assert_eq!((monitor.clipped.held, monitor.loudness.readings.integrated), (0.0, [None; 2]));
}

#[test]
fn match_makes_the_result_as_loud_as_the_input_in_one_step() {
    // The last needs Output to push into the guard.
    for values in [
        &[(CURVE, 0.0), (DRIVE, 12.0)][..],
        &[(DRIVE, 24.0), (AUTO_GAIN, 1.0), (DELTA, 1.0)],
        &[(DRIVE, 9.0), (LINK, 1.0), (CEILING, -9.0)],
    ] {
        let (mut bench, input) = (Bench::new(), drums(4.4));
        bench.automate(values);
        bench.click("Match");
        let mut engine = bench.engine();
        bench.stream(&mut engine, &[0.0; 30_000]);
        bench.stream(&mut engine, &input);
        bench.wait_until("a new Output", |bench| bench.settings().output_db != 0.0);
        assert_eq!(
            bench.log(),
            format!("begin output, set {}, end output", bench.settings().output_db)
        );

        bench.automate(&[(DELTA, 0.0)]);
        let mut engine = bench.engine();
        let miss =
            ffmpeg_lufs(&bench.stream(&mut engine, &input))[2] - ffmpeg_lufs(&in_stereo(&input))[2];
        println!("Output {} dB misses by {miss} LU", bench.settings().output_db);
        assert!(miss.abs() < 0.3);
        bench.click("Undo");
        assert_eq!(bench.settings().output_db, 0.0);
    }
}

#[test]
fn match_changes_nothing_and_says_why_when_the_ceiling_is_too_low() {
    let mut bench = Bench::new();
    bench.automate(&[(CEILING, -24.0)]);
    bench.click("Match");
    let mut engine = bench.engine();
    bench.stream(&mut engine, &drums(4.4));
    bench.wait_until("a message", |bench| bench.shows("quieter than the input"));
    assert_eq!(bench.log(), "");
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
    let held = bench.monitor().true_peak.held;
    assert!((held + 6.02).abs() < 0.02, "{held}");
}
