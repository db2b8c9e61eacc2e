//! The editor, worked by pointer and keyboard as a user would.

use super::*;
use crate::params::table::*;
use crate::params::{ALL, Parameter, SharedSettings};
use crate::tap::TappedEngine;
use egui::{Event, MouseWheelUnit, PointerButton, Pos2, Role, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use nice_assert_no_alloc::assert_no_alloc;
use rampdrive_dsp::{Arithmetic, Curve, Settings};
use std::sync::Mutex;

/// A host that writes down what it is told.
#[derive(Clone)]
struct Host {
    settings: SharedSettings,
    log: Arc<Mutex<Vec<String>>>,
}

impl Owner for Host {
    fn settings(&self) -> Settings {
        self.settings.load()
    }

    fn begin(&self, parameter: &Parameter) {
        self.log.lock().unwrap().push(format!("begin {}", parameter.id));
    }

    fn set(&self, parameter: &Parameter, value: f32) {
        self.log.lock().unwrap().push(format!("set {value}"));
        self.settings.store(parameter, value);
    }

    fn end(&self, parameter: &Parameter) {
        self.log.lock().unwrap().push(format!("end {}", parameter.id));
    }
}

struct Bench {
    ui: Harness<'static, Editor>,
    host: Host,
    feed: Arc<Feed>,
    presets: tempfile::TempDir,
}

impl Bench {
    fn new() -> Self {
        let host =
            Host { settings: SharedSettings::new(&Settings::default()), log: Arc::default() };
        let (feed, presets) = (Arc::<Feed>::default(), tempfile::tempdir().unwrap());
        let editor = Editor::new(
            Box::new(host.clone()),
            feed.clone(),
            Arc::default(),
            Library::in_folder(presets.path()),
        );
        let ui = (Harness::builder().with_size(WindowSize::SMALLEST).with_step_dt(0.02))
            .with_context_setup(theme::install)
            .build_ui_state(
                |ui, editor: &mut Editor| editor.show(ui, ui.ctx().content_rect()),
                editor,
            );
        Self { ui, host, feed, presets }
    }

    fn settle(&mut self) {
        self.ui.run_steps(4);
    }

    fn settings(&self) -> Settings {
        self.host.settings()
    }

    fn log(&self) -> String {
        std::mem::take(&mut *self.host.log.lock().unwrap()).join(", ")
    }

    fn click(&mut self, name: &str) {
        self.ui.get_by_label(name).click();
        self.settle();
    }

    fn shows(&self, words: &str) -> bool {
        self.ui.query_all_by_label_contains(words).next().is_some()
    }

    fn write(&mut self, text: &str) {
        self.ui.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    fn press(&mut self, key: Key) {
        self.ui.key_press(key);
        self.settle();
    }

    fn type_into(&mut self, knob: &str, text: &str) {
        self.click(&format!("{knob} value"));
        self.write(text);
    }

    fn centre(&self, knob: &str) -> Pos2 {
        self.ui.get_by_role_and_label(Role::Slider, knob).rect().center()
    }

    /// Presses on a knob and moves up, without letting go.
    fn drag(&mut self, knob: &str, points: f32) -> Pos2 {
        let start = self.centre(knob);
        self.ui.hover_at(start);
        self.ui.drag_at(start);
        self.ui.hover_at(start - vec2(0.0, points));
        self.settle();
        start - vec2(0.0, points)
    }

    fn engine(&self) -> TappedEngine {
        TappedEngine::new(48_000.0, 2, &self.settings(), &self.feed).unwrap()
    }

    /// A tenth of a second of a sine at a quarter of the rate, sampled 3 dB under its peaks.
    fn play(&mut self, engine: &mut TappedEngine, amplitude: f32) {
        let sample = |frame: usize| {
            amplitude * (frame as f32 / 1000.0).min(1.0) * [1.0, 1.0, -1.0, -1.0][frame % 4]
        };
        let [mut left, mut right] = [[0.0; 4800], std::array::from_fn(sample)];
        assert_no_alloc(|| engine.process(&mut [&mut left, &mut right]));
        self.ui.step();
    }
}

#[test]
fn every_parameter_has_a_named_control_that_changes_it() {
    let mut bench = Bench::new();
    for parameter in ALL {
        let (low, high) = parameter.bounds();
        let target = if parameter.default() == high { low } else { high };
        match parameter.choices() {
            [] => bench.type_into(parameter.name, &parameter.display(target)),
            ["off", "on"] => bench.click(parameter.name),
            _ => bench.click(&format!("{} {}", parameter.name, parameter.display(target))),
        }
        assert_eq!(parameter.get(&bench.settings()), target, "{}", parameter.id);
        assert_eq!(bench.log(), format!("begin {0}, set {target}, end {0}", parameter.id));
    }
}

#[test]
fn choosing_l_and_fixed_reads_out_the_result() {
    let mut bench = Bench::new();
    assert!(bench.shows("8 x 8 = 64x, 3.07 MHz") && bench.shows("Latency 109 samples"));
    bench.click("Arithmetic Fixed");
    assert!(bench.shows("Difference 25 bits, accumulator 27 bits, 1/L is a shift by 3"));
    bench.type_into("Factor L", "12x");
    assert_eq!((bench.settings().factor, bench.settings().arithmetic), (12, Arithmetic::Fixed));
    assert!(bench.shows("8 x 12 = 96x") && bench.shows("accumulator 28 bits, 1/L is a multiply"));
    bench.click("Phase Minimum");
    assert!(bench.shows("Latency 9 samples") && bench.shows("sample peaks only"));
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
fn a_preset_loads_as_one_step_and_saving_asks_before_it_replaces() {
    let mut bench = Bench::new();
    bench.click("Presets");
    bench.click("Master Clip");
    assert_eq!((bench.settings().ceiling_db, bench.settings().factor), (-1.0, 16));
    bench.click("Save preset");
    bench.write("a/b");
    let path = bench.presets.path().join("a%2Fb.toml");
    let saved_curve = || std::fs::read_to_string(&path).unwrap().lines().nth(1).unwrap().to_owned();

    bench.click("Undo");
    assert_eq!(bench.settings(), Settings::default());
    bench.click("Save preset");
    bench.click("Save");
    bench.press(Key::Enter);
    assert!(bench.shows("Replace it?") && saved_curve() == "curve = \"hard\"");
    bench.click("Replace");
    assert_eq!(saved_curve(), "curve = \"tanh\"");
}

#[test]
fn a_broken_preset_is_refused_by_name_and_can_be_stepped_past() {
    let mut bench = Bench::new();
    std::fs::write(bench.presets.path().join("broken.toml"), "drive = 1\nmixx = 2").unwrap();
    bench.click("Previous preset");
    assert!(bench.shows("mixx") && bench.log().is_empty());
    bench.click("Close");
    bench.click("Previous preset");
    assert_eq!(bench.settings().factor, 64);
}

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
        let Monitor { input, output, true_peak, clipped, guard, .. } = bench.ui.state().monitor;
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

#[test]
fn every_view_draws_and_then_a_silent_editor_rests() {
    let mut bench = Bench::new();
    let mut engine = bench.engine();
    for view in ["Spectrum", "Interpolator", "Waveform"] {
        bench.click(view);
        bench.play(&mut engine, 0.9);
    }
    bench.ui.remove_cursor();
    (0..200).for_each(|_| bench.play(&mut engine, 0.0));
    engine.process(&mut [&mut [0.0; 64], &mut [0.0; 64]]);
    assert!(bench.feed.stream().as_ref().unwrap().samples.is_empty());
    assert_eq!(
        bench.ui.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay,
        std::time::Duration::MAX
    );
}

#[test]
fn the_alias_view_measures_the_current_settings_at_the_chosen_pitch() {
    let mut bench = Bench::new();
    let wait_for = |bench: &mut Bench, words: &str| {
        let is_shown = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            bench.ui.step();
            bench.shows(words)
        };
        assert!((0..1500).any(is_shown), "{words}");
    };
    bench.click("Curve Hard");
    bench.type_into("Drive", "12");
    bench.click("Aliasing");
    wait_for(&mut bench, "Aliasing -96.8 dB");
    assert!(bench.shows("Test tone 4990 Hz") && bench.shows("dB with no oversampling"));
    bench.ui.get_by_role_and_label(Role::Slider, "Test tone").click();
    wait_for(&mut bench, "Test tone 1390 Hz");
}
