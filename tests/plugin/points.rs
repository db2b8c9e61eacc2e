//! The drawn curve's points are no parameter, and still reach the sound and the project.

use crate::hosted::*;
use rampdrive_common::editor::Owner;
use rampdrive_dsp::{Engine, Settings};
use rampdrive_plugin::internals::Inside;
use std::time::{Duration, Instant};

in_both_formats!(saved_points_are_heard_and_old_or_damaged_state_resets_them);

in_both_formats!(with_main_loop: an_edit_is_heard_and_saved_and_marks_the_project_as_changed);

const POINTS: &str = "-2:-0.5,0.3:0.4,0.8:0.7,1.6:0.9";

fn drawn(points: &str) -> Settings {
    let mut settings = Settings::default();
    (settings.drawn, settings.points) = (true, points.parse().unwrap());
    settings
}

fn assert_sounds_like(audio: &mut impl Plays, engine: &mut Engine) {
    for seed in 0..4 {
        let [mut ours, mut expected] = [(); 2].map(|()| noise(seed, 2, 512));
        audio.play(&mut ours, &[]);
        through(engine, &mut expected, 0..512);
        assert!(ours == expected, "block {seed}");
    }
}

fn saved_points_are_heard_and_old_or_damaged_state_resets_them<P: Hosted>() {
    let mut plugin = P::insert();
    plugin.set(None, "drawn", 1.0);
    let mut state = plugin.state();
    state["fields"]["points"] = POINTS.into();
    let mut damaged = state.clone();
    damaged["fields"]["points"] = "1:7".into();
    let old = serde_json::from_str(include_str!("../saved/state-v2.json")).unwrap();

    for (other, is_drawn) in [(damaged, 1.0), (old, 0.0)] {
        plugin.restore(&state);
        let mut audio = plugin.activate(48_000.0);
        assert_sounds_like(&mut audio, &mut Engine::new(48_000.0, 2, &drawn(POINTS)).unwrap());
        plugin.deactivate(audio);
        plugin.restore(&other);
        assert_eq!(plugin.state()["fields"]["points"], "1:1");
        assert_eq!(plugin.share("drawn"), is_drawn);
    }
    plugin.idle();
    assert!(!plugin.take_is_dirty(), "loading a project does not change it");
}

fn an_edit_is_heard_and_saved_and_marks_the_project_as_changed<P: Hosted>() {
    let mut plugin = P::insert_by(Manner::CallsBack);
    let Some(editor) = Inside::of_newest().map(|inside| inside.editor()) else {
        return assert!(LIBRARY.is_some());
    };
    plugin.set(None, "drawn", 1.0);
    let mut audio = plugin.activate(48_000.0);
    let mut engine = Engine::new(48_000.0, 2, &drawn("1:1")).unwrap();
    assert_sounds_like(&mut audio, &mut engine);

    editor.set_points(POINTS.parse().unwrap());
    assert_eq!(plugin.state()["fields"]["points"], POINTS);
    assert_eq!(editor.settings(), drawn(POINTS));
    engine.set(&drawn(POINTS));
    assert_sounds_like(&mut audio, &mut engine);
    let start = Instant::now();
    while !plugin.take_is_dirty() {
        assert!(start.elapsed() < Duration::from_secs(60), "the host never hears of the edit");
        plugin.idle();
    }
    plugin.deactivate(audio);
}
