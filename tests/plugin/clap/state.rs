//! What a project saves comes back, and nothing in it takes the host down.

use super::host::*;
use crate::hosted::*;
use serde_json::json;

const SAVED_V1: &str = include_str!("../../saved/state-v1.json");
const SAVED_TEXTS: [&str; 16] = [
    "Tube", "13.5 dB", "20 %", "-35 %", "-1.2 dB", "True", "80 %", "-2.25 dB", "On", "On", "4x",
    "7x", "Fixed", "12 bits", "Minimum", "On",
];

#[test]
fn version_1_loads_whole() {
    let mut plugin = Plugin::new();
    assert!(plugin.load(&framed(SAVED_V1)));
    assert_eq!(plugin.texts()[..SAVED_TEXTS.len()], SAVED_TEXTS);
}

#[test]
fn stereo_state_restored_into_an_active_mono_plugin_sounds_the_same() {
    let [mut stereo, mut mono] = [(); 2].map(|()| Plugin::new());
    let (mut first, mut second) = (stereo.start(48_000.0, 2), mono.start(48_000.0, 1));
    let (mut expected, mut ours) = (noise(1, 2, 512), noise(1, 1, 512));
    first.process(
        &mut expected,
        &stereo.events(0, "curve=fold drive=17.25 front=16 factor=64 guard=off"),
    );
    assert!(mono.load(&stereo.save()));
    second.process(&mut ours, &[]);
    assert!(ours[0] == expected[0]);
    assert_eq!(mono.save(), stereo.save());
    stereo.stop(first);
    mono.stop(second);
}

#[test]
fn wrong_missing_and_unknown_values_are_mended() {
    let mut plugin = Plugin::new();
    let mut expected = plugin.texts();
    assert!(plugin.load(&framed(SAVED_V1)));
    let params = json!({
        "curve": {"i32": 99}, "front": {"i32": -1}, "drive": {"f32": 1e30}, "factor": {"i32": 0},
        "mix": {"string": "half"}, "bits": {"bool": true}, "ceiling": {"i32": -3}, "from-the-future": {"f32": 1},
    });
    let state =
        json!({"version": "9", "params": params, "fields": {"format": "9", "window": "NaNx1e99"}});
    assert!(plugin.load(&framed(&state.to_string())));
    [expected[1], expected[4], expected[11]] = ["48.0 dB", "-3.0 dB", "1x"].map(String::from);
    assert_eq!(plugin.texts(), expected);
    assert_eq!(plugin.state()["fields"]["window"], "960x4096");
}

#[test]
fn truncated_state_is_refused_and_changes_nothing() {
    let mut plugin = Plugin::new();
    let (before, whole) = (plugin.save(), framed(SAVED_V1.trim()));
    for length in (0..whole.len()).step_by(13) {
        assert!(!plugin.load(&whole[..length]));
    }
    assert!(!plugin.load(&[0xff; 64]));
    assert_eq!(plugin.save(), before);
}
