//! The drawn curve.

use crate::support::*;
use crate::{random, settings};
use rampdrive_dsp::{Curve, Engine, Points, Settings};

const EXAMPLE: &str = "0.3:0.4,0.8:0.7,1.6:0.9";
const LOPSIDED: &str = "-3:-0.2,-1:-0.9,0.5:0.6,2:0.7";

fn drawn(points: &str) -> Settings {
    settings!(drawn: true, points: points.parse().unwrap())
}

fn transfer(settings: &Settings, inputs: &[f32]) -> Vec<f32> {
    let mut outputs = inputs.to_vec();
    settings.transfer(&mut outputs);
    outputs
}

/// The example in Hermite's form. Its inner slopes are those of SciPy's `PchipInterpolator`.
fn example(x: f64) -> f64 {
    let knots = [
        [0.0, 0.0, 4.0 / 3.0],
        [0.3, 0.4, 0.854_599_407],
        [0.8, 0.7, 0.364_485_981],
        [1.6, 0.9, 0.0],
    ];
    let Some(&[[x0, y0, d0], [x1, y1, d1]]) = knots.windows(2).find(|k| x.abs() < k[1][0]) else {
        return 0.9 * x.signum();
    };
    let (t, width) = ((x.abs() - x0) / (x1 - x0), x1 - x0);
    let from = (1.0 - t).powi(2) * ((1.0 + 2.0 * t) * y0 + t * width * d0);
    (from + t * t * ((3.0 - 2.0 * t) * y1 + (t - 1.0) * width * d1)) * x.signum()
}

#[test]
fn any_curve_meets_its_points_and_zero_smoothly_and_never_overshoots() {
    for seed in 0..300 {
        let points = random::points(&mut fastrand::Rng::with_seed(seed));
        let settings = settings!(drawn: true, points: points);
        let mut knots = [points.as_slice(), &[[0.0; 2]]].concat();
        if points.is_mirrored() {
            knots.extend(points.as_slice().iter().map(|[x, y]| [-x, -y]));
        }
        knots.sort_by(|a, b| a[0].total_cmp(&b[0]));
        knots.insert(0, [-1e6, knots[0][1]]);
        knots.push([1e6, knots[knots.len() - 1][1]]);
        for &[[x0, y0], [x1, y1]] in knots.array_windows() {
            let inputs: Vec<f32> = (0..50).map(|n| x0 + (x1 - x0) * n as f32 / 50.0).collect();
            let outputs = transfer(&settings, &inputs);
            assert!((outputs[0] - y0).abs() < 3e-6, "{points} at {x0}");
            let bounds = y0.min(y1) - 3e-6..=y0.max(y1) + 3e-6;
            assert!(outputs.iter().all(|y| bounds.contains(y)), "{points} from {x0}");
        }
        for &[[before, _], [x, _], [after, _]] in knots.array_windows() {
            let step = 0.01 * (x - before).min(after - x);
            let y = transfer(&settings, &[x - step, x, x + step]);
            // At a corner this would be as large as a hundredth of the rise.
            assert!((y[0] - 2.0 * y[1] + y[2]).abs() < 1.3e-3, "{points} has a corner at {x}");
        }
        assert_eq!(transfer(&settings, &[0.0]), [0.0]);
    }
}

#[test]
fn the_engine_plays_the_example_as_an_ideal_chain_does() {
    let input = sine(1010.0, 0.5, RATE, 96_000);
    let wet = |x: f64| example(x * gain(9.0) / gain(-6.0) + 0.3) * gain(-6.0);
    let ideal = ideal_chain(&spectrum(&input[..4800]), 64, wet);
    for arithmetic in ARITHMETICS {
        let mut settings = drawn(EXAMPLE);
        (settings.drive_db, settings.bias_percent, settings.ceiling_db) = (9.0, 30.0, -6.0);
        settings.arithmetic = arithmetic;
        let ours = spectrum(&render(&settings, RATE, &input)[86_400..91_200]);
        // Sizes only, since the DC filter turns the phase a little.
        let errors = ours.iter().zip(&ideal[..2000]).skip(1).map(|(a, b)| a.norm() - b.norm());
        let worst = db(errors.fold(0.0, |worst: f64, error| worst.max(error.abs())) / 2400.0);
        assert!(worst < -90.0, "{arithmetic:?}: {worst} dB");
    }
}

#[test]
fn the_example_aliases_under_95_db_however_it_is_reached() {
    let changes: [fn(&mut Settings); 4] =
        [|_| (), |s| s.arithmetic = ARITHMETICS[1], |s| s.bands = 3, |s| s.tilt_db = -3.0];
    for change in changes {
        let mut settings = drawn(EXAMPLE);
        settings.drive_db = 12.0;
        change(&mut settings);
        // With bands the sum would meet the last clip, which is a hard one.
        settings.band_level_db = [-9.0; 4];
        let figure = alias_figure(&settings);
        println!("alias of the drawn example: {figure:.1} dB");
        assert!(figure < -95.0, "{settings:?}");
    }
}

#[test]
fn a_lopsided_curve_gives_even_harmonics_and_no_dc() {
    let tone = sine(100.0, 1.0, RATE, 96_000);
    let [mirrored, lopsided] = [EXAMPLE, LOPSIDED].map(|points| {
        let bins = spectrum(&render(&drawn(points), RATE, &tone)[86_400..91_200]);
        [0, 20].map(|bin| db(bins[bin].norm() / bins[10].norm()))
    });
    assert!(mirrored[0] < -120.0 && mirrored[1] < -120.0, "{mirrored:?}");
    assert!(lopsided[0] < -90.0 && lopsided[1] > -30.0, "{lopsided:?}");
}

#[test]
fn quiet_sound_is_as_clean_as_loud_sound() {
    let outputs = transfer(&drawn("-1:-1,1:1"), &[-1e-9, 1e-9]);
    assert!(peak_error_db(&outputs, &[-1e-9, 1e-9]) < db(1e-9) - 120.0);
}

#[test]
fn dragging_a_point_makes_no_click_and_ends_on_the_last_curve() {
    let tone = sine(100.0, 0.9, RATE, 24_000);
    let at = |output: f32| Points::new(&[[0.5, output], [1.5, 1.0]]).unwrap();
    let output = swept(drawn(EXAMPLE), &tone, |settings, way| {
        // It jumps from one end of the range to the other, and then comes to rest.
        settings.points =
            at(if way < 0.6 { (way * 31.0) as u8 as f32 % 2.0 * 1.8 - 0.9 } else { 0.3 });
    });
    // A bare jump would be +11 dB, and the corner of a 10 ms fade across it is -48.5 dB.
    assert!(roughness_db(&output[1000..]) < -48.0, "{} dB", roughness_db(&output[1000..]));
    let last = render(&settings!(drawn: true, points: at(0.3)), RATE, &tone);
    assert!(peak_error_db(&output[18_000..23_000], &last[18_000..23_000]) < -120.0);
}

#[test]
fn auto_gain_evens_out_a_drawn_curve_and_does_not_blow_up_a_flat_one() {
    let input: Vec<f32> =
        noise(1, 0.109, 192_000).chunks(4).map(|four| four.iter().sum()).collect();
    let level = |sound: &[f32]| 10.0 * sound.iter().map(|x| x * x).sum::<f32>().log10();
    for (points, drive_db) in [EXAMPLE, LOPSIDED].into_iter().flat_map(|p| [(p, -6.0), (p, 18.0)]) {
        let mut settings = drawn(points);
        (settings.auto_gain, settings.drive_db) = (true, drive_db);
        let change = level(&render(&settings, RATE, &input)) - level(&input);
        assert!(change.abs() < 1.0, "{points} at {drive_db} dB: {change} dB");
    }
    for (points, most) in [("1:0", 0.0), ("3:0,4:1", 16.0)] {
        let mut settings = drawn(points);
        settings.auto_gain = true;
        assert!(peak(&render(&settings, RATE, &sine(100.0, 5.0, RATE, 4800))) <= 1.01 * most);
    }
    let mut gate = drawn("0.2:0,0.6:0.75,1.4:1");
    (gate.auto_gain, gate.drive_db) = (true, -6.0);
    let peak_db = db(peak(&render(&gate, RATE, &sine(100.0, 1.0, RATE, 4800))));
    assert!((peak_db - 6.0).abs() < 0.1, "{peak_db} dBFS");
}

#[test]
fn the_meter_counts_from_the_furthest_that_a_folding_curve_gets() {
    let mut engine = Engine::new(RATE, 1, &drawn("0.5:0.5,2:0")).unwrap();
    process(&mut engine, &sine(100.0, 2.0, RATE, 4800));
    assert!((engine.take_clipped().total_db - 12.04).abs() < 0.01);
}

#[test]
fn the_meter_takes_no_gate_and_no_gentle_slope_for_clipping() {
    for (points, level, db) in [
        ("0.2:0,1:1", 0.1, 0.0),
        ("0.2:0,1:1", 0.5, 0.0),
        ("0.2:0,1:1", 2.0, 6.02),
        ("1:0.5,2:1", 0.7, 0.0),
    ] {
        let mut engine = Engine::new(RATE, 1, &drawn(points)).unwrap();
        process(&mut engine, &sine(100.0, level, RATE, 4800));
        let clipped = engine.take_clipped().total_db;
        assert!((clipped - db).abs() < 0.01, "{points} at {level}: {clipped} dB");
    }
}

#[test]
fn points_do_nothing_until_drawn_and_the_built_in_curve_nothing_after() {
    let tone = sine(440.0, 2.0, RATE, 2000);
    let play = |settings: Settings| bits(&render(&settings, RATE, &tone));
    assert_eq!(play(settings!(points: EXAMPLE.parse().unwrap())), play(plain()));
    let other = settings!(drawn: true, curve: Curve::Tube, knee_percent: 50.0);
    assert_eq!(play(other), play(drawn("1:1")));
}

#[test]
fn points_come_back_from_their_text_and_nonsense_is_refused_by_name() {
    for points in (0..100).map(|seed| random::points(&mut fastrand::Rng::with_seed(seed))) {
        assert_eq!(points.to_string().parse(), Ok(points));
    }
    assert_eq!(" 1.6:0.9, 0:0, .3 : .4,0.8:0.7".parse::<Points>().unwrap().to_string(), EXAMPLE);
    assert!("0.3:0,0.301:1".parse::<Points>().is_ok());
    let seventeen: Vec<String> = (1..=17).map(|n| format!("{}:1", n as f32 / 8.0)).collect();
    for (text, cause) in [
        ("", "at least one point"),
        ("0:0", "at least one point"),
        ("1:1,2", "point 2 is not"),
        ("1:1,,2:1", "point 2 is not"),
        ("1:1:1", "point 1 is not"),
        ("1:1,4.5:1", "4.5:1 is out of range"),
        ("1:-1.1", "1:-1.1 is out of range"),
        ("nan:0", "NaN:0 is out of range"),
        ("0:0.5", "0:0.5 is within 0.001 of input 0"),
        ("1:1,1:0.5", "1:1 and 1:0.5"),
        (&seventeen.join(","), "2.125:1 is the 17th"),
    ] {
        let error = text.parse::<Points>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
