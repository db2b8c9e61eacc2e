//! The pictures, and what can be done in them.

use super::bench::*;
use crate::analysis::aliasing::{AliasFigure, ToneSpectrum};
use crate::params::table::*;
use egui::{Role, vec2};
use egui_kittest::kittest::Queryable;

#[test]
fn every_view_draws_and_then_a_silent_editor_rests() {
    let mut bench = Bench::new();
    let mut engine = bench.engine();
    for view in ["Spectrum", "History", "Bands", "Interpolator", "Waveform"] {
        bench.click(view);
        bench.play(&mut engine, 0.9);
    }
    assert!(bench.ui.state_mut().needs_a_frame());
    bench.ui.remove_cursor();
    (0..280).for_each(|_| bench.play(&mut engine, 0.0));
    engine.process(&mut [&mut [0.0; 64], &mut [0.0; 64]]);
    assert!(bench.feed.stream().as_ref().unwrap().samples.is_empty());
    assert!(!bench.ui.state_mut().needs_a_frame());
    assert_eq!(
        bench.ui.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay,
        std::time::Duration::MAX
    );
}

#[test]
fn the_alias_view_measures_the_current_settings_at_the_chosen_pitch() {
    let mut bench = Bench::new();
    let wait_for =
        |bench: &mut Bench, words: &str| bench.wait_until(words, |bench| bench.shows(words));
    bench.click("Curve Hard");
    bench.type_into("Drive", "12");
    bench.click("Aliasing");
    let alias_db = ToneSpectrum::of_engine(4990.0, 48e3, &bench.settings()).unwrap().alias_db();
    assert!(alias_db < -96.0);
    wait_for(&mut bench, &format!("Aliasing {alias_db:.1} dB"));
    assert!(bench.shows("Test tone 4990 Hz") && bench.shows("dB with no oversampling"));
    bench.ui.get_by_role_and_label(Role::Slider, "Test tone").click();
    wait_for(&mut bench, "Test tone 1390 Hz");
}

#[test]
fn one_click_takes_the_advice_on_front_and_l() {
    let mut bench = Bench::new();
    bench.automate(&[(DRIVE, 12.0), (FRONT, 0.0), (FACTOR, 1.0)]);
    bench.click("Aliasing");
    bench.wait_until("advice", |bench| bench.shows("is the cheapest that reaches -120 dB"));
    bench.click("Use this Front and L");
    assert!(AliasFigure::of_engine(48e3, &bench.settings()).unwrap().mean_db() <= -120.0);
    bench.click("Undo");
    assert_eq!((bench.settings().front.times(), bench.settings().factor), (1, 1));
}

#[test]
fn the_waveform_keeps_output_in_step_with_input_and_zooms_and_freezes() {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0), (DRIVE, 6.0)]);
    let (mut engine, mut input) = (bench.engine(), vec![1e-3; 48_000 * 6]);
    input[1000] = 0.25;
    input[5000..6000].fill(1.0);
    bench.stream(&mut engine, &input);
    let history = &bench.monitor().history;
    let click = history.over(history.summit(0..2000).unwrap() as f64, 0.0);
    assert!((click.driven.max - 0.5).abs() < 0.002 && (click.output.max - 0.5).abs() < 0.002);
    assert!(bench.shows("Width 3 s") && bench.shows("Up to 0.0 dB"));

    bench.click("Freeze");
    bench.stream(&mut engine, &vec![1e-3; 48_000 * 6]);
    let slider = bench.ui.get_by_role_and_label(Role::Slider, "Time shown").rect();
    for (end, words) in
        [(slider.right_center(), "Up to 6.0 dB"), (slider.left_center(), "Width 2 ms")]
    {
        bench.ui.drag_at(slider.center());
        bench.ui.hover_at(end);
        bench.ui.drop_at(end);
        bench.settle();
        assert!(bench.shows(words), "{words}");
    }
}

#[test]
fn a_split_is_dragged_as_one_gesture_and_stops_at_its_neighbour() {
    let mut bench = Bench::new();
    bench.automate(&[(BANDS, 3.0)]);
    bench.click("In use: 3 bands");
    assert!(!bench.shows("Split 3 line"));
    let start = bench.ui.get_by_label("Split 1 line").rect().center();
    bench.ui.hover_at(start);
    bench.ui.drag_at(start);
    // The axis has 9.5 octaves.
    bench.ui.hover_at(start + vec2(40.0, 0.0));
    bench.settle();
    assert!((280.0..320.0).contains(&bench.settings().splits_hz[0]));
    bench.ui.hover_at(start + vec2(200.0, 0.0));
    bench.ui.drop_at(start + vec2(200.0, 0.0));
    bench.settle();
    let log = bench.log();
    assert!(log.ends_with("set 1500, end split1") && log.matches("begin").count() == 1, "{log}");
}

#[test]
fn each_band_shows_its_own_clipping_and_hidden_settings_leave_a_sign() {
    let mut bench = Bench::new();
    assert!(!bench.shows("In use"));
    bench.automate(&[(CURVE, 0.0), (DRIVE, 0.0), (BANDS, 2.0), (BAND2_CEILING, -9.0)]);
    let mut engine = bench.engine();
    bench.play(&mut engine, 0.5);
    let [low, high, ..] = bench.monitor().bands.map(|meter| meter.held);
    assert!(low == 0.0 && (high - 2.98).abs() < 0.1, "{low} {high}");

    bench.automate(&[(SOLO, 2.0), (STEREO, 1.0), (TILT, 3.0), (DETAIL, 50.0), (PHASE, 1.0)]);
    for sign in
        ["In use: 2 bands", "In use: Solo 2", "In use: M/S", "In use: Tilt", "Detail is off"]
    {
        assert!(bench.shows(sign), "{sign}");
    }
}

#[test]
fn the_error_is_what_clipping_adds_and_no_change_of_level() {
    let mut bench = Bench::new();
    ["Spectrum", "Error"].into_iter().for_each(|name| bench.click(name));
    let tone = Vec::from_iter((0..9600).map(|n| 0.5 * (n as f32 * 0.13).sin()));
    for (drive_db, words) in [(3.0, "No error"), (12.0, "Sticks out")] {
        bench.automate(&[(CURVE, 0.0), (BANDS, 2.0), (OUTPUT, -4.0), (DRIVE, drive_db)]);
        let mut engine = bench.engine();
        bench.stream(&mut engine, &tone);
        bench.settle();
        assert!(bench.shows(words), "{words}");
    }
    bench.click("Delta");
    assert!(bench.shows("to see the error"));
}

#[test]
fn clipped_counts_what_mask_takes_off_and_minimum_phase_says_why_it_is_off() {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0), (DRIVE, 6.0)]);
    bench.click("Mask");
    bench.ui.run_steps(20);
    let (mut engine, mut input) = (bench.engine(), vec![1e-3; 14_400]);
    (5000..5200).for_each(|n| input[n] = ((n - 5000) as f32 * std::f32::consts::PI / 200.0).sin());
    bench.stream(&mut engine, &input);
    assert!(bench.shows("Clipped: 6.0 dB") && bench.shows("Up to 6.0 dB taken off"));
    let history = &bench.monitor().history;
    let summit = history.summit(0..14_400).unwrap() as f64;
    assert!(history.over(summit - 256.0, 512.0).clipped_db > 5.9, "in step with the peak");

    bench.automate(&[(PHASE, 1.0)]);
    assert!(bench.shows("Mask is off: minimum phase"));
}

#[test]
fn the_last_clip_shows_what_the_bands_leave_over_the_ceiling() {
    // Each tone peaks at 0.8 of the ceiling, alone in its band.
    let sample = |n: usize| {
        let (time, fade) =
            (n as f32 * std::f32::consts::TAU / 48_000.0, n.min(4800) as f32 / 4800.0);
        0.4 * fade * ((100.0 * time).cos() + (6000.0 * time).cos())
    };
    for (band_ceiling_db, expected_db) in [(0.0, 4.06), (-9.0, 0.0)] {
        let mut bench = Bench::new();
        bench.automate(&[
            (CURVE, 0.0),
            (BANDS, 2.0),
            (SPLIT1, 1000.0),
            (BAND1_CEILING, band_ceiling_db),
            (BAND2_CEILING, band_ceiling_db),
        ]);
        let mut engine = bench.engine();
        bench.stream(&mut engine, &Vec::from_iter((0..12_000).map(sample)));
        bench.click("Bands");
        let held = bench.monitor().last_clip.held;
        assert!((held - expected_db).abs() < 0.1 && bench.shows("The last clip"), "{held}");
    }
}
