//! Drawing a curve.

use super::bench::*;
use crate::editor::drawing;
use crate::params::table::{CURVE, DRIVE};
use egui::{Key, Pos2, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use rampdrive_dsp::{Curve, Settings};

const EXAMPLE: &str = "0.3:0.4,0.8:0.7,1.6:0.9";

impl Bench {
    fn drawing(points: &str) -> Self {
        let mut bench = Self::new();
        bench.click("Enlarge");
        bench.write_points("All points", points);
        bench
    }

    fn write_points(&mut self, field: &str, text: &str) {
        self.click(field);
        self.write(text);
    }

    fn points(&self) -> String {
        self.settings().points.to_string()
    }

    fn place(&self, x: f32, y: f32) -> Pos2 {
        let plot = self.ui.get_by_role_and_label(Role::Canvas, "Drawn curve").rect();
        plot.center() + vec2(x / 8.32 * plot.width(), -y / 2.4 * plot.height())
    }

    /// Presses at the first of `places` and lets go at the last.
    fn stroke(&mut self, places: &[[f32; 2]]) {
        let places = Vec::from_iter(places.iter().map(|&[x, y]| self.place(x, y)));
        self.ui.hover_at(places[0]);
        self.ui.drag_at(places[0]);
        places[1..].iter().for_each(|&place| self.ui.hover_at(place));
        self.ui.drop_at(places[places.len() - 1]);
        self.ui.run_steps(30);
    }
}

#[test]
fn points_are_added_dragged_and_removed_and_each_is_one_step_to_undo() {
    let mut bench = Bench::drawing(EXAMPLE);
    assert!(bench.settings().drawn);
    let mut seen = vec![EXAMPLE.to_owned()];
    let mut expect = |bench: &Bench, points: &str| {
        assert_eq!(bench.points(), points);
        seen.push(points.into());
    };
    bench.stroke(&[[3.0, 0.5]]);
    expect(&bench, "0.3:0.4,0.8:0.7,1.6:0.9,3:0.5");
    bench.stroke(&[[3.0, 0.5], [3.2, 0.0], [9.0, -2.0]]);
    expect(&bench, "0.3:0.4,0.8:0.7,1.6:0.9,4:-1");
    // A mirror image moves its point, which stops short of its neighbour.
    bench.stroke(&[[-0.8, -0.7], [-1.2, -0.6], [-2.5, -0.6]]);
    expect(&bench, "0.3:0.4,1.59:0.6,1.6:0.9,4:-1");
    bench.press(Key::ArrowUp);
    expect(&bench, "0.3:0.4,1.59:0.61,1.6:0.9,4:-1");
    bench.press(Key::Delete);
    expect(&bench, "0.3:0.4,1.6:0.9,4:-1");
    bench.stroke(&[[-3.0, 0.5], [-2.7, 0.2], [-2.5, 0.0]]);
    expect(&bench, "0.3:0.4,1.6:0.9,2.5:0,4:-1");
    bench.write_points("The lit point", "2:0.125");
    expect(&bench, "0.3:0.4,1.6:0.9,2:0.125,4:-1");
    bench.click("Remove point");
    bench.click("Undo");
    for points in seen.iter().rev() {
        assert_eq!(bench.points(), *points);
        bench.click("Undo");
    }
    assert_eq!(bench.settings(), Settings::default());
}

#[test]
fn the_small_plot_is_drawn_on_too_and_each_side_of_a_b_has_its_points() {
    let mut bench = Bench::new();
    bench.click("Drawn");
    bench.click("B");
    bench.stroke(&[[2.5, -0.5]]);
    assert_eq!(bench.points(), "1:1,2.5:-0.5");
    bench.click("A");
    assert_eq!(bench.points(), "1:1");
    bench.click("B");
    assert!(bench.log().ends_with("points 1:1, points 1:1,2.5:-0.5"));
    bench.click("Curve Fold");
    assert_eq!((bench.settings().drawn, bench.settings().curve), (false, Curve::Fold));
}

#[test]
fn what_makes_no_sense_is_refused_by_name_and_changes_nothing() {
    let mut bench = Bench::drawing(EXAMPLE);
    for (field, text, words) in [
        ("All points", "1:1,5:0", "the point 5:0 is out of range"),
        ("The lit point", "0.8:0.1", "0.8:0.1"),
        ("All points", "1:1,loud", "point 2"),
    ] {
        bench.write_points(field, text);
        assert!(bench.shows("Not changed") && bench.shows(words), "{text}");
        assert_eq!(bench.points(), EXAMPLE);
    }
    let full = Vec::from_iter((1..=16).map(|n| format!("{}:1", n as f32 / 4.0))).join(",");
    bench.write_points("All points", &full);
    assert!(!bench.shows("Not changed"));
    bench.stroke(&[[1.1, -0.5], [1.6, -0.2], [2.1, 0.0]]);
    assert!(bench.shows("at most 16 points") && bench.points() == full);
    bench.click("Mirror");
    assert!(bench.shows("room for 8 points") && bench.points() == full);
}

#[test]
fn the_halves_part_and_join_again() {
    let mut bench = Bench::drawing("0.5:0.6,2:1");
    bench.click("Mirror");
    assert_eq!(bench.points(), "-2:-1,-0.5:-0.6,0.5:0.6,2:1");
    bench.stroke(&[[-2.0, -1.0], [-2.0, -0.5], [-2.0, 0.3]]);
    assert_eq!(bench.points(), "-2:0.3,-0.5:-0.6,0.5:0.6,2:1");
    bench.click("Mirror");
    assert_eq!(bench.points(), "0.5:0.6,2:1");
}

#[test]
fn a_start_from_a_built_in_curve_is_near_to_it() {
    for (value, knee) in (0..6).map(|index| (index as f32, 0.0)).chain([(0.0, 50.0)]) {
        let mut built_in = Settings::default();
        CURVE.set(&mut built_in, value);
        built_in.knee_percent = knee;
        let mut drawn = built_in;
        (drawn.points, drawn.drawn) = (drawing::copy_of(built_in.curve, knee), true);
        let inputs = (-400..=400).map(|step| step as f32 / 100.0);
        let [wanted, got] = [built_in, drawn].map(|it| drawing::levels(&it, inputs.clone()));
        let error = wanted.iter().zip(got).fold(0.0, |most: f32, (a, b)| most.max((a - b).abs()));
        assert!(error < 0.02, "{:?}: {error} with {}", built_in.curve, drawn.points);
    }
    let mut bench = Bench::new();
    bench.click("Enlarge");
    bench.click("Start from");
    bench.click("Tube");
    assert!(
        bench.settings().drawn && bench.settings().points == drawing::copy_of(Curve::Tube, 0.0)
    );
}

#[test]
fn the_harmonics_are_those_of_the_curve() {
    let mut bench = Bench::new();
    bench.click("Enlarge");
    bench.click("Curve Cubic");
    bench.automate(&[(DRIVE, 0.0)]);
    // sin x - 4/27 sin³ x is 8/9 sin x + 1/27 sin 3x.
    let label = bench.ui.get_by_label_contains("Harmonics.").accesskit_node().value();
    assert_eq!(label.unwrap(), "Harmonics. 1: 0.0 dB, 3: -27.6 dB");
}
