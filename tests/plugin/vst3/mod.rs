//! What only VST3 has.

mod automation;
pub mod host;
mod objects;

use crate::hosted::*;
use host::{Plugin, lend};
use nice_plug::wrapper::vst3::vst3::ComWrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, *};
use objects::Stream;
use rampdrive_dsp::{Engine, Settings};
use std::ptr::null_mut;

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
fn a_value_that_the_host_sets_and_never_sends_is_read_back_saved_and_heard() {
    let mut plugin = Plugin::insert();
    let mut audio = plugin.activate(48_000.0);
    call!(plugin.controller.setParamNormalized(number_of("bypass"), 1.0));
    assert_eq!(plugin.share("bypass"), 1.0);
    assert_eq!(plugin.state()["params"]["bypass"]["bool"], true);
    let (mut block, latency) = (noise(1, 2, 512), plugin.latency());
    audio.play(&mut block, &[]);
    assert!(block[0][latency..] == noise(1, 2, 512)[0][..512 - latency]);

    // Ardour never sends this one.
    call!(plugin.controller.setParamNormalized(number_of("phase"), 1.0));
    assert!(plugin.latency() < 20);
    plugin.deactivate(audio);
}

#[test]
fn a_hosts_mistakes_are_refused_or_put_up_with() {
    let mut plugin = Plugin::insert();
    let (component, controller) = (&plugin.component, &plugin.controller);
    let units = component.cast::<IUnitInfo>().unwrap();
    for index in [-1, IDS.len() as i32, i32::MAX, i32::MIN] {
        let (mut parameter, mut unit, mut bus, mut speakers) = call!(std::mem::zeroed());
        let results = [
            call!(controller.getParameterInfo(index, &mut parameter)),
            call!(controller.setParamNormalized(index as u32, 0.5)),
            call!(units.getUnitInfo(index, &mut unit)),
            call!(component.getBusInfo(0, 0, index, &mut bus)),
            call!(component.getBusInfo(0, index, 0, &mut bus)),
            call!(component.activateBus(0, 1, index, 1)),
            call!(plugin.processor.getBusArrangement(0, index, &mut speakers)),
            call!(plugin.processor.getBusArrangement(index, 0, &mut speakers)),
        ];
        assert_eq!(results, [kInvalidArgument; 8]);
    }
    let mut too_early = ProcessData { numSamples: 64, ..call!(std::mem::zeroed()) };
    let empty = ComWrapper::new(Stream(Default::default()));
    let results = [
        call!(controller.getParameterInfo(0, null_mut())),
        call!(units.getUnitInfo(0, null_mut())),
        call!(component.getState(null_mut())),
        call!(component.setState(null_mut())),
        call!(component.setState(lend(&empty))),
        call!(component.setActive(1)),
        call!(plugin.processor.setupProcessing(null_mut())),
        call!(plugin.processor.process(null_mut())),
        call!(plugin.processor.process(&mut too_early)),
    ];
    assert!(!results.contains(&kResultOk), "{results:?}");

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
fn ardour_may_automate_every_parameter_since_it_would_hide_the_others() {
    let plugin = Plugin::new(Some("Ardour"));
    for (index, id) in (0..).zip(IDS) {
        let mut info: ParameterInfo = call!(std::mem::zeroed());
        call!(plugin.controller.getParameterInfo(index, &mut info));
        assert_ne!(info.flags & ParameterInfo_::ParameterFlags_::kCanAutomate, 0, "{id}");
    }
}

#[test]
fn the_units_begin_with_the_root_and_hold_every_parameter() {
    let plugin = Plugin::insert();
    let units = plugin.component.cast::<IUnitInfo>().unwrap();
    let unit = |index| {
        let mut info: UnitInfo = call!(std::mem::zeroed());
        assert_eq!(call!(units.getUnitInfo(index, &mut info)), kResultOk);
        (info.id, info.parentUnitId)
    };
    let units: Vec<_> = (0..call!(units.getUnitCount())).map(unit).collect();
    assert_eq!(units[0], (kRootUnitId, kNoParentUnitId));
    for index in 0..IDS.len() as i32 {
        let mut info: ParameterInfo = call!(std::mem::zeroed());
        call!(plugin.controller.getParameterInfo(index, &mut info));
        assert!(units.contains(&(info.unitId, kRootUnitId)));
        let id = IDS[index as usize];
        let can_automate = info.flags & ParameterInfo_::ParameterFlags_::kCanAutomate != 0;
        assert_eq!((info.id, can_automate), (number_of(id), !CHANGE_LATENCY.contains(&id)));
    }
}

#[test]
#[cfg(not(target_os = "macos"))]
fn after_a_change_of_rate_only_a_host_that_has_not_read_the_latency_is_restarted() {
    let mut plugin = Plugin::insert();
    for (rate, reads_before, reads_after, restarts) in [
        (48_000.0, false, true, 0),
        (96_000.0, true, false, 0),
        (44_100.0, false, true, 0),
        (192_000.0, false, false, 1),
    ] {
        plugin.set_up(rate);
        reads_before.then(|| plugin.latency());
        let mut audio = plugin.activate(rate);
        crate::contracts::restarts_settle_at(&mut plugin, 0);
        reads_after.then(|| plugin.latency());
        audio.play(&mut noise(1, 2, 64), &[]);
        crate::contracts::restarts_settle_at(&mut plugin, restarts);
        plugin.deactivate(audio);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_host_that_offers_no_ui_thread_still_learns_of_a_new_latency() {
    let mut plugin = Plugin::new(None).call_back();
    let mut audio = plugin.activate(48_000.0);
    audio.play(&mut noise(1, 2, 64), &[(0, "phase", 1.0)]);
    crate::screen::wait_until("a restart", || plugin.restarts() == 1);
    plugin.deactivate(audio);
}
