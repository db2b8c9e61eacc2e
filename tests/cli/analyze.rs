//! `analyze` measures what `render` does.

use crate::support::*;
use serde_json::Value;

fn analyze(folder: &Folder, flags: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("analyze --json {flags}")).succeeds().stdout).unwrap()
}

#[test]
fn a_tones_figure_is_that_of_a_rendered_file() {
    let (folder, flags) = (Folder::new(), "--curve hard --drive 12 --front 2 --factor 2");
    folder.write_floats("in.wav", 1, 48_000, &sine(4990.0, 1.0, 24_000));
    folder.run(&format!("render in.wav out.wav {flags}")).quietly();
    let window = &folder.samples("out.wav")[14_400..19_200];
    let power = |harmonic: bool| -> f64 {
        let bins = (1..=2000).filter(|bin| (bin % 499 == 0) == harmonic);
        bins.map(|bin| amplitude_at(window, 10.0 * f64::from(bin)).powi(2)).sum()
    };
    let tone = &analyze(&folder, flags)["tones"][2];
    assert_eq!(tone["hz"], 4990.0);
    assert!(
        (tone["alias_db"].as_f64().unwrap() - 10.0 * (power(false) / power(true)).log10()).abs()
            < 0.1
    );
}

#[test]
fn the_figures_follow_the_settings_and_a_plot_is_drawn() {
    let folder = Folder::new();
    let number = |analysis: &Value, key: &str| analysis[key].as_f64().unwrap();
    let good = analyze(&folder, "--curve hard --drive 12 --plot tone.svg");
    assert!(
        number(&good, "alias_db") < -95.0 && number(&good, "alias_db_without_oversampling") > -23.0
    );
    assert!(number(&good, "ripple_db") < 0.01 && number(&good, "ns_per_stereo_frame") > 0.0);
    assert!(String::from_utf8(folder.read("tone.svg")).unwrap().contains("4990 Hz"));

    let bare = analyze(&folder, "--front 1 --phase minimum --rate 11025");
    assert!(number(&bare, "ripple_db") > 6.0 && number(&bare, "latency_samples") <= 10.0);
    let silent = analyze(&folder, "--delta on --mix 0 --rate 1000");
    assert!(number(&silent, "alias_db").is_finite());
}

#[test]
fn the_advice_just_reaches_the_goal_or_else_is_the_cleanest() {
    let folder = Folder::new();
    let alias_db = |flags: &str| analyze(&folder, flags)["alias_db"].as_f64().unwrap();
    let advice = |flags: &str| {
        let advice = analyze(&folder, flags)["advice"].take();
        let [front, factor] = ["front", "factor"].map(|key| advice[key].as_u64().unwrap());
        (front, factor, advice["alias_db"].as_f64().unwrap())
    };
    let gentle = "--rate 8000 --curve tanh --drive 15 --guard off";
    let (front, factor, promised) = advice(gentle);
    assert!(promised <= -120.0 && front * factor < 128, "{front} x {factor}");
    assert_eq!(alias_db(&format!("{gentle} --front {front} --factor {factor}")), promised);
    assert!(
        factor == 1
            || alias_db(&format!("{gentle} --front {front} --factor {}", factor - 1)) > -120.0
    );

    let harsh = "--rate 8000 --curve hard --drive 48 --guard off";
    let (front, _, promised) = advice(harsh);
    assert_eq!(advice(&format!("{harsh} --mask on")).2, promised);
    assert!(front == 16 && promised > -120.0);
    assert!(promised <= alias_db(&format!("{harsh} --front 16 --factor 64")) + 0.5);
}
