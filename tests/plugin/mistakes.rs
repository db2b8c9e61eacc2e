//! What a host may leave out or get wrong, in either format.

use crate::hosted::*;
use rampdrive_dsp::{Engine, Settings};

in_both_formats!(
    a_missing_input_is_silence_and_a_missing_output_costs_only_itself,
    changes_that_are_late_out_of_order_or_no_numbers_do_no_harm,
    a_host_that_offers_nothing_gets_sound_state_and_latency
);

fn a_missing_input_is_silence_and_a_missing_output_costs_only_itself<P: Hosted>() {
    const FRAMES: usize = 300;
    let mut plugin = P::insert();
    let mut audio = plugin.activate(48_000.0);
    let mut engine = Engine::new(48_000.0, 2, &Settings::default()).unwrap();
    // How many channels each bus has, if it is there.
    let counts = [Some(2), None, Some(0), Some(1), Some(3)];
    for (inputs, outputs) in counts.into_iter().flat_map(|it| counts.map(|other| (it, other))) {
        let mut input = inputs.map(|channels| noise(1, channels, FRAMES));
        let mut output = outputs.map(|channels| vec![vec![0.3; FRAMES]; channels]);
        let flags = audio.play_apart(FRAMES, input.as_deref_mut(), output.as_deref_mut());

        let mut expected = noise(1, inputs.unwrap_or(0).min(2), FRAMES);
        expected.resize(3, vec![0.0; FRAMES]);
        through(&mut engine, &mut expected[..2], 0..FRAMES);
        let output = output.unwrap_or_default();
        assert!(output == expected[..output.len()], "{inputs:?} in, {outputs:?} out");
        assert_eq!(flags, 0);
    }
    plugin.deactivate(audio);
}

fn changes_that_are_late_out_of_order_or_no_numbers_do_no_harm<P: Hosted>() {
    let mut plugin = P::insert();
    let (mut audio, mut block) = (plugin.activate(48_000.0), noise(1, 2, 64));
    let changes = [
        (9, "mix", f64::NAN),
        (40, "knee", 0.5),
        (3, "knee", -4.0),
        (20, "bias", f64::INFINITY),
        (i32::MAX as u32, "drive", 7.0),
    ];
    audio.play(&mut block, &changes);
    assert!(block.concat().iter().all(|sample| sample.abs() <= 1.0));
    assert_eq!(["mix", "knee", "bias", "drive"].map(|id| plugin.share(id)), [1.0, 0.0, 0.5, 1.0]);
    plugin.deactivate(audio);
}

fn a_host_that_offers_nothing_gets_sound_state_and_latency<P: Hosted>() {
    let (mut plugin, mut settings) = (P::insert_by(Manner::Bare), Settings::default());
    let audio = plugin.activate(48_000.0);
    let (before, mut state) = (plugin.latency(), plugin.state());
    (state["params"]["bands"]["i32"], settings.bands) = (2.into(), 2);
    plugin.restore(&state);
    plugin.idle();
    plugin.deactivate(audio);

    let mut audio = plugin.activate(48_000.0);
    let [mut ours, mut expected] = [(); 2].map(|()| noise(1, 2, 4096));
    audio.play(&mut ours, &[]);
    through(&mut Engine::new(48_000.0, 2, &settings).unwrap(), &mut expected, 0..4096);
    assert!(ours == expected && plugin.latency() > before);
    plugin.deactivate(audio);
}
