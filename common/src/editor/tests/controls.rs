//! Knobs, buttons, undo and A/B.

use super::bench::*;
use crate::params::table::*;
use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use rampdrive_dsp::{Arithmetic, Curve};

#[test]
fn every_parameter_has_a_named_control_that_changes_it() {
    let mut bench = Bench::new();
    // The bands' ceilings are moved into their Drive, as the next test shows.
    for parameter in ALL.into_iter().filter(|parameter| !BAND_CEILINGS.contains(parameter)) {
        let (low, high) = parameter.bounds();
        let target = if parameter.default() == high { low } else { high };
        if parameter == FRONT {
            bench.click("More oversampling");
        }
        if parameter == STEREO {
            bench.click("Bands");
        }
        match parameter.choices() {
            _ if parameter == BANDS => bench.click("Bands 4"),
            [] => bench.type_into(parameter.name, &parameter.display(target)),
            ["off", "on"] => bench.click(parameter.name),
            _ => bench.click(&format!("{} {}", parameter.name, parameter.display(target))),
        }
        assert_eq!(parameter.get(&bench.settings()), target, "{}", parameter.id);
        assert_eq!(bench.log(), format!("begin {0}, set {target}, end {0}", parameter.id));
    }
}

#[test]
fn a_lowered_band_ceiling_is_shown_and_moves_into_drive_with_the_same_sound() {
    let mut bench = Bench::new();
    bench.click("Bands");
    assert!(!bench.shows("Band 2 Ceiling"));
    bench.automate(&[(BANDS, 3.0), (BAND2_DRIVE, 1.5), (BAND2_CEILING, -4.0)]);
    bench.automate(&[(BAND3_DRIVE, 20.0), (BAND3_CEILING, -10.0)]);
    let (before, heard) = (bench.settings(), bench.stream(&mut bench.engine(), &drums(0.3)));
    bench.click("Band 2 Ceiling");
    bench.click("Band 3 Ceiling");
    assert_eq!(bench.settings().band_drive_db, [0.0, 5.5, 24.0, 0.0]);
    assert_eq!(bench.settings().band_ceiling_db, [0.0, 0.0, -6.0, 0.0]);
    assert!(heard == bench.stream(&mut bench.engine(), &drums(0.3)));
    bench.click("Undo");
    bench.click("Undo");
    assert_eq!(bench.settings(), before);
}

#[test]
fn choosing_l_and_fixed_reads_out_the_result() {
    let mut bench = Bench::new();
    assert!(bench.shows("8 x 8 = 64x, 3.07 MHz") && bench.shows("Latency 2.3 ms"));
    bench.click("Arithmetic Fixed");
    bench.click("More oversampling");
    assert!(bench.shows("109 samples"));
    assert!(bench.shows("Difference 25 bits, accumulator 27 bits, 1/L is a shift by 3"));
    bench.type_into("Factor L", "12x");
    assert_eq!((bench.settings().factor, bench.settings().arithmetic), (12, Arithmetic::Fixed));
    assert!(bench.shows("8 x 12 = 96x") && bench.shows("accumulator 28 bits, 1/L is a multiply"));
    bench.click("Phase Minimum");
    assert!(bench.shows("Minimum phase, 0.2 ms") && bench.shows("Holds sample peaks"));
}

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut bench = Bench::new();
    let end = bench.drag("Drive", 26.0);
    bench.ui.drop_at(end);
    bench.settle();
    assert_eq!(bench.log(), "begin drive, set 12, end drive");
    bench.ui.event(Event::ModifiersChanged(Modifiers::SHIFT));
    bench.drag("Drive", 26.0);
    assert_eq!(bench.settings().drive_db, 12.6);
}

#[test]
fn closing_the_window_ends_a_drag() {
    let mut bench = Bench::new();
    bench.drag("Mix", -26.0);
    drop(bench.ui);
    assert_eq!(*bench.host.log.lock().unwrap(), ["begin mix", "set 90", "end mix"]);
}

#[test]
fn wheel_arrows_and_double_click_move_a_knob() {
    let mut bench = Bench::new();
    let pos = bench.centre("Factor L");
    bench.ui.hover_at(pos);
    let (phase, source, modifiers) =
        (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown, Modifiers::NONE);
    bench.ui.event(Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, 2.0),
        phase,
        source,
        modifiers,
    });
    bench.settle();
    assert_eq!(bench.settings().factor, 10);

    bench.ui.get_by_role_and_label(Role::Slider, "Factor L").focus();
    bench.settle();
    for key in [Key::ArrowUp, Key::ArrowRight, Key::ArrowRight, Key::ArrowDown] {
        bench.press(key);
    }
    assert_eq!(bench.settings().factor, 12);

    for pressed in [true, false, true, false] {
        bench.ui.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        });
    }
    bench.settle();
    assert_eq!(bench.settings().factor, 8);
}

#[test]
fn nonsense_or_escape_in_a_typed_value_changes_nothing() {
    let mut bench = Bench::new();
    bench.type_into("Drive", "loud");
    bench.click("Drive value");
    bench.ui.event(Event::Text("20".into()));
    bench.press(Key::Escape);
    assert_eq!(bench.log(), "");
}

#[test]
fn automation_moves_the_controls_and_sends_nothing_back() {
    let mut bench = Bench::new();
    bench.host.settings.store(CEILING, -7.5);
    bench.settle();
    assert_eq!(
        bench.ui.get_by_role_and_label(Role::Slider, "Ceiling").accesskit_node().numeric_value(),
        Some(-7.5)
    );
    assert_eq!(bench.log(), "");
}

#[test]
fn undo_redo_and_a_b_restore_settings_but_leave_bypass() {
    let mut bench = Bench::new();
    let mut curve_after = |name: &str| {
        bench.click(name);
        bench.settings().curve
    };
    let steps = [
        "Curve Hard",
        "Bypass",
        "Curve Fold",
        "Undo",
        "Undo",
        "Redo",
        "B",
        "Curve Tube",
        "A",
        "B",
        "Copy to A",
        "A",
        "Undo",
    ];
    use Curve::*;
    assert_eq!(
        steps.map(&mut curve_after),
        [Hard, Hard, Fold, Hard, Tanh, Hard, Hard, Tube, Hard, Tube, Tube, Tube, Hard]
    );
    assert!(bench.settings().bypass);
}

#[test]
fn delta_and_solo_stay_as_they_are_across_a_b_undo_and_presets() {
    let mut bench = Bench::new();
    bench.automate(&[(BANDS, 2.0)]);
    let steps = ["Bands", "B", "Curve Hard", "Delta", "Solo 2"];
    steps.into_iter().for_each(|name| bench.click(name));
    for name in ["A", "B", "Undo", "Next preset"] {
        bench.click(name);
        assert_eq!((bench.settings().delta, bench.settings().solo), (true, 2), "{name}");
    }
}
