//! What the editor's Match, zoom and default mean for a host.

use crate::hosted::*;
use rampdrive_plugin::internals::Inside;
use serde_json::Value;

in_both_formats!(
    match_is_heard_but_never_bounced_and_leaves_bypass_alone,
    version_3_comes_back_whole,
    a_new_instance_starts_from_the_users_default_and_a_project_does_not
);

fn saved(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn match_is_heard_but_never_bounced_and_leaves_bypass_alone<P: Hosted>() {
    let mut plugin = P::insert();
    let Some(inside) = Inside::of_newest() else { return assert!(LIBRARY.is_some()) };
    let mut audio = plugin.activate(48_000.0);
    inside.set_match_db(-20.0);
    let driven = (0.25 * 10_f32.powf(6.0 / 20.0)).tanh();
    for (is_offline, bypass, expected) in
        [(false, 0.0, 0.1 * driven), (true, 0.0, driven), (false, 1.0, 0.25)]
    {
        plugin.set_offline(&mut audio, is_offline);
        plugin.set(Some(&mut audio), "bypass", bypass);
        let last_sample = |_| {
            let mut block = vec![vec![0.25; 512]; 2];
            audio.play(&mut block, &[]);
            block[1][511]
        };
        let heard = Vec::from_iter((0..4).map(last_sample));
        let settled = if is_offline { &heard[..] } else { &heard[2..] };
        assert!(settled.iter().all(|x| (x / expected - 1.0).abs() < 0.001), "{heard:?}");
    }
    plugin.deactivate(audio);
}

fn version_3_comes_back_whole<P: Hosted>() {
    let (mut plugin, sample) = (P::insert(), saved(include_str!("../saved/state-v3.json")));
    plugin.restore(&sample);
    let state = plugin.state();
    assert_eq!(state["fields"], sample["fields"]);
    for (id, value) in sample["params"].as_object().unwrap() {
        assert_eq!(&state["params"][id], value, "{id}");
    }
}

fn a_new_instance_starts_from_the_users_default_and_a_project_does_not<P: Hosted>() {
    // That gives it a process, and so a folder of settings, of its own.
    #[cfg(target_os = "linux")]
    if crate::screen::has_own_screen() {
        let folder = std::path::PathBuf::from(std::env::var_os("RAMPDRIVE_CONFIG").unwrap());
        let sample = include_str!("../saved/default-v1.toml");
        std::fs::write(folder.join("default.toml"), format!("{sample}detail = 50")).unwrap();
        let mut plugin = P::insert();
        let state = plugin.state();
        assert_eq!((plugin.share("detail"), &state["fields"]["zoom"]), (0.5, &"1.25".into()));
        assert_eq!(state["fields"]["points"], "0.5:0.5,2:1");
        plugin.restore(&saved(include_str!("../saved/state-v1.json")));
        assert_eq!(plugin.share("detail"), 0.0);

        std::fs::write(folder.join("default.toml"), "detail = ").unwrap();
        assert_eq!(P::insert().share("detail"), 0.0);
    }
}
