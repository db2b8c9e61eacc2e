//! What a host may count on, in either format.

use crate::hosted::*;
use rampdrive_dsp::{Engine, Phase, Settings};
use serde_json::{Value, json};
use std::time::Duration;

in_both_formats!(
    a_rate_that_the_engine_cannot_take_passes_the_sound_through,
    the_tail_is_known_before_the_first_block,
    state_of_every_version_comes_back_whole
);

in_both_formats!(with_main_loop: insertion_asks_for_no_restart_and_each_change_of_latency_for_one);

/// Waits for `count` restarts, and then a little for one too many.
pub fn restarts_settle_at(plugin: &mut impl Hosted, count: u32) {
    let mut turns = 0..6000;
    let mut quiet = 0;
    while quiet < 10 && turns.next().is_some() {
        plugin.idle();
        std::thread::sleep(Duration::from_millis(5));
        quiet += u32::from(plugin.restarts() >= count);
    }
    assert_eq!(plugin.restarts(), count);
}

fn insertion_asks_for_no_restart_and_each_change_of_latency_for_one<P: Hosted>() {
    let (mut plugin, mut settings) = (P::insert(), Settings::default());
    let linear = plugin.state();
    let mut audio = plugin.activate(48_000.0);
    assert_eq!(plugin.latency(), latency_of(48_000.0, &settings));
    audio.play(&mut noise(1, 2, 64), &[(0, "front", 0.25), (0, "factor", 1.0), (0, "guard", 0.0)]);
    restarts_settle_at(&mut plugin, 0);

    (0..3).for_each(|_| audio.play(&mut noise(1, 2, 64), &[(0, "phase", 1.0)]));
    restarts_settle_at(&mut plugin, 1);
    plugin.deactivate(audio);
    let mut audio = plugin.activate(48_000.0);
    settings.phase = Phase::Minimum;
    assert_eq!(plugin.latency(), latency_of(48_000.0, &settings));
    restarts_settle_at(&mut plugin, 1);

    // With no block played, as in a host that has put the plugin to sleep.
    plugin.restore(&linear);
    assert_eq!(plugin.restarts(), 1, "a host may not expect a restart inside a load");
    restarts_settle_at(&mut plugin, 2);

    // Only the step from one band to more changes the latency.
    for share in [0.4, 1.0] {
        audio.play(&mut noise(1, 2, 64), &[(0, "bands", share)]);
        restarts_settle_at(&mut plugin, 3);
    }
    plugin.deactivate(audio);
    let mut audio = plugin.activate(48_000.0);
    (settings.phase, settings.bands) = (Phase::Linear, 4);
    let without_mask = plugin.latency();
    assert_eq!(without_mask, latency_of(48_000.0, &settings));

    plugin.set(Some(&mut audio), "mask", 1.0);
    restarts_settle_at(&mut plugin, 4);
    plugin.deactivate(audio);
    let mut audio = plugin.activate(48_000.0);
    settings.mask = true;
    assert_eq!(plugin.latency(), latency_of(48_000.0, &settings));
    assert!(plugin.latency() > without_mask);
    let [mut ours, mut expected] = [(); 2].map(|()| noise(1, 2, 4096));
    audio.play(&mut ours, &[]);
    through(&mut Engine::new(48_000.0, 2, &settings).unwrap(), &mut expected, 0..4096);
    assert!(ours == expected);

    // Minimum phase has no Mask, so there the switch needs no restart.
    plugin.set(Some(&mut audio), "phase", 1.0);
    restarts_settle_at(&mut plugin, 5);
    plugin.set(Some(&mut audio), "mask", 0.0);
    restarts_settle_at(&mut plugin, 5);
    plugin.deactivate(audio);
}

fn a_rate_that_the_engine_cannot_take_passes_the_sound_through<P: Hosted>() {
    let mut plugin = P::insert();
    for rate in [48_000.0, 1_234_567.8, 999.0] {
        let (mut audio, mut block) = (plugin.activate(rate), noise(1, 2, 512));
        audio.play(&mut block, &[]);
        assert_eq!([block == noise(1, 2, 512), plugin.latency() == 0], [rate != 48_000.0; 2]);
        plugin.deactivate(audio);
    }
}

fn the_tail_is_known_before_the_first_block<P: Hosted>() {
    let mut plugin = P::insert();
    let mut audio = plugin.activate(44_100.0);
    let engine = Engine::new(44_100.0, 2, &Settings::default()).unwrap();
    assert_eq!(plugin.tail(&mut audio), engine.tail());
    plugin.deactivate(audio);
}

/// Every key that was given has its value still. Later versions may have added others.
fn assert_keeps(kept: &Value, given: &Value) {
    match given.as_object() {
        Some(keys) => keys.iter().for_each(|(key, value)| assert_keeps(&kept[key], value)),
        None => assert_eq!(kept, given),
    }
}

fn state_of_every_version_comes_back_whole<P: Hosted>() {
    let [first, second]: [Value; 2] =
        [include_str!("../saved/state-v1.json"), include_str!("../saved/state-v2.json")]
            .map(|json| serde_json::from_str(json).unwrap());
    let mut plugin = P::insert();
    let defaults = plugin.state();
    // What a version lacks goes back to the default.
    let expected = |saved: &Value| {
        let mut expected = defaults.clone();
        for (id, value) in saved["params"].as_object().unwrap() {
            expected["params"][id] = value.clone();
        }
        expected
    };
    plugin.set(None, "mask", 1.0);
    plugin.restore(&second);
    let saved = plugin.state();
    assert_eq!(saved["params"], expected(&second)["params"]);
    assert_eq!(saved["fields"]["window"], second["fields"]["window"]);
    let [kept, given]: [Value; 2] = [&saved, &second]
        .map(|state| serde_json::from_str(state["fields"]["editor"].as_str().unwrap()).unwrap());
    assert_keeps(&kept, &given);

    plugin.restore(&first);
    let mut expected = expected(&first);
    expected["fields"]["window"] = json!("1200x700");
    assert_eq!(plugin.state(), expected);
}
