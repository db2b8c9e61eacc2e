//! What only VST3 has.

pub mod host;
mod objects;

use crate::hosted::*;
use host::{Plugin, call};
use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, kInvalidArgument, kResultOk};
use rampdrive_dsp::{Engine, Settings};

#[test]
fn an_accepted_arrangement_reads_back_the_same_and_is_processed() {
    let mut plugin = Plugin::insert();
    let mut kept = SpeakerArr::kStereo;
    for (mut wanted, is_taken) in [
        (SpeakerArr::kMono, true),
        (0x3f, true),
        (0x60f, true),
        (0xff, true),
        (0x63f, true),
        (0x7, false),
    ] {
        let (mut output, channels) = (wanted, wanted.count_ones() as usize);
        let result = call!(plugin.processor.setBusArrangements(&mut wanted, 1, &mut output, 1));
        assert_eq!(result == kResultOk, is_taken);
        kept = if is_taken { wanted } else { kept };
        for direction in [0, 1] {
            call!(plugin.processor.getBusArrangement(direction, 0, &mut output));
            assert_eq!(output, kept);
        }
        if is_taken {
            let mut audio = plugin.activate(48_000.0);
            let [mut ours, mut expected] = [(); 2].map(|()| noise(1, channels, 512));
            audio.play(&mut ours, &[(100, "bypass", 0.0)]);
            let mut engine = Engine::new(48_000.0, channels, &Settings::default()).unwrap();
            through(&mut engine, &mut expected, 0..512);
            assert!(ours == expected);
            plugin.deactivate(audio);
        }
    }
}

#[test]
fn a_value_set_while_playing_reads_back_at_once_and_sounds_when_the_host_sends_it() {
    let mut plugin = Plugin::insert();
    let mut audio = plugin.activate(48_000.0);
    call!(plugin.controller.setParamNormalized(number_of("bypass"), 1.0));
    assert_eq!(call!(plugin.controller.getParamNormalized(number_of("bypass"))), 1.0);
    assert_eq!(plugin.state()["params"]["bypass"]["bool"], false);
    audio.play(&mut noise(1, 2, 0), &[(0, "bypass", 1.0)]);
    assert_eq!(plugin.state()["params"]["bypass"]["bool"], true);

    // Ardour never sends this one.
    call!(plugin.controller.setParamNormalized(number_of("phase"), 1.0));
    assert!(plugin.latency() < 20);
    plugin.deactivate(audio);
}

#[test]
fn a_hosts_mistakes_are_refused_or_put_up_with() {
    let mut plugin = Plugin::insert();
    let mut info = call!(std::mem::zeroed());
    assert_eq!(
        call!(plugin.controller.getParameterInfo(IDS.len() as i32, &mut info)),
        kInvalidArgument
    );
    let mut audio = plugin.activate(48_000.0);
    let changes = [(9, "mix", f64::NAN), (3, "knee", -4.0), (9999, "drive", 7.0)];
    for channels in [1, 3, 12] {
        let mut block = noise(1, channels, 64);
        audio.play(&mut block, &changes);
        assert!(block.concat().iter().all(|sample| sample.is_finite()));
    }
    let values = ["mix", "knee", "drive"].map(|id| plugin.state()["params"][id]["f32"].clone());
    assert_eq!(values, [100.0, 0.0, 48.0]);
    plugin.deactivate(audio);
}

#[test]
#[cfg(target_os = "linux")]
fn a_host_that_offers_no_ui_thread_still_learns_of_a_new_latency() {
    let mut plugin = Plugin::new(None);
    let mut audio = plugin.activate(48_000.0);
    audio.play(&mut noise(1, 2, 64), &[(0, "phase", 1.0)]);
    crate::screen::wait_until("a restart", || plugin.restarts() == 1);
    plugin.deactivate(audio);
}
