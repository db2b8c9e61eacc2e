//! The plugin is the engine, and tells the host what it needs to know.

use super::host::*;
use crate::hosted::*;
use clack_host::prelude::ProcessStatus;
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Settings, Stereo};
use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;

#[test]
fn every_layout_matches_the_engine_bit_for_bit_even_in_blocks_longer_than_announced() {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.knee_percent) = (Curve::Hard, 13.7, 20.0);
    (settings.bias_percent, settings.ceiling_db, settings.guard) = (-10.0, -1.0, Guard::True);
    (settings.mix_percent, settings.output_db, settings.auto_gain) = (90.0, 3.0, true);
    (settings.front, settings.factor) = (Front::X4, 5);
    (settings.arithmetic, settings.bits) = (Arithmetic::Fixed, 12);
    (settings.detail_percent, settings.stereo, settings.side_drive_db) =
        (70.0, Stereo::MidSide, 3.0);
    (settings.tilt_db, settings.pivot_hz) = (-4.5, 777.0);
    let values = "detail=70 stereo=mid-side side-drive=3 tilt=-4.5 pivot=777 curve=hard drive=13.7 knee=20 bias=-10 ceiling=-1 guard=true mix=90 output=3 \
                  auto-gain=on front=4 factor=5 arithmetic=fixed bits=12";
    for channels in [1, 2, 6, 8] {
        let mut plugin = Plugin::new();
        let mut processor = plugin.start(44_100.0, channels);
        let mut engine = Engine::new(44_100.0, channels, &settings).unwrap();
        assert_eq!(plugin.latency(), engine.latency());
        for frames in [512, 1, 77, 20_000] {
            let [mut ours, mut expected] = [(); 2].map(|()| noise(frames as u64, channels, frames));
            processor.process(&mut ours, &plugin.events(0, values));
            through(&mut engine, &mut expected, 0..frames);
            assert!(ours == expected, "{channels} channels, {frames} frames");
        }
        assert_eq!(plugin.tail(&mut processor), engine.tail());
        plugin.stop(processor);
    }
}

#[test]
fn reset_starts_afresh() {
    let mut plugin = Plugin::new();
    let mut processor = plugin.start(48_000.0, 2);
    processor.process(&mut noise(1, 2, 512), &plugin.events(201, "drive=30"));
    processor.0.reset();
    let mut settings = Settings::default();
    settings.drive_db = 30.0;
    let [mut ours, mut expected] = [(); 2].map(|()| noise(2, 2, 512));
    processor.process(&mut ours, &[]);
    through(&mut Engine::new(48_000.0, 2, &settings).unwrap(), &mut expected, 0..512);
    assert!(ours == expected);
    plugin.stop(processor);
}

#[test]
fn the_latency_changes_only_while_being_activated_and_the_host_is_told_then() {
    let mut plugin = Plugin::new();
    let mut seen = Vec::new();
    for values in ["phase=minimum", "drive=3", ""] {
        let mut processor = plugin.start(48_000.0, 2);
        processor.process(&mut noise(1, 2, 64), &plugin.events(0, values));
        plugin.idle();
        seen.push((plugin.latency() < 20, plugin.1.latency_notices.load(Relaxed)));
        plugin.stop(processor);
    }
    // The first activation changes nothing that the host has read.
    assert_eq!(seen, [(false, 0), (true, 1), (true, 1)]);
}

#[test]
fn a_host_that_never_calls_back_is_not_restarted_and_reads_the_latency_that_is_heard() {
    let (mut plugin, mut settings) = (Plugin::new(), Settings::default());
    plugin.1.ignores_callbacks.store(true, Relaxed);
    let processor = plugin.start(48_000.0, 2);
    let mut state = plugin.state();
    (state["params"]["bands"]["i32"], settings.bands) = (3.into(), 3);
    plugin.restore(&state);
    plugin.idle();
    assert_eq!((plugin.restarts(), plugin.latency()), (0, latency_of(48_000.0, &settings)));
    plugin.stop(processor);
}

#[test]
fn the_plugin_may_sleep_once_its_tail_has_passed_and_not_before() {
    let mut plugin = Plugin::new();
    let mut processor = plugin.start(48_000.0, 2);
    let bias = plugin.events(0, "bias=80 drive=30");
    assert_eq!(processor.process(&mut noise(1, 2, 512), &bias), ProcessStatus::Continue);
    let mut block = Vec::new();
    let is_awake = |_: &usize| {
        block = vec![vec![0.0; 512]; 2];
        processor.process(&mut block, &[]) == ProcessStatus::Continue
    };
    let blocks = (0..1000).take_while(is_awake).count();
    assert_eq!(blocks + 1, plugin.tail(&mut processor).div_ceil(512));
    assert!(block.concat().iter().all(|&sample| sample == 0.0));
    assert_eq!(processor.process(&mut block, &[]), ProcessStatus::ContinueIfNotQuiet);
    plugin.stop(processor);
}

#[test]
fn random_parameters_blocks_rates_and_states_give_finite_sound() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut plugin = Plugin::new();
    let mut states = vec![plugin.save()];
    for rate in [8000.0, 22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0, 384_000.0, 1234.567] {
        let channels = random.choice([1, 2, 6, 8]).unwrap();
        let mut processor = plugin.start(rate, channels);
        for _ in 0..250 {
            let frames = random.choice([1, 3, 64, 511, 1500]).unwrap();
            let mut block = noise(random.u64(..), channels, frames);
            block[0][0] = random.choice([0.0, 1e-40, 1e5, 1e38, f32::NAN, f32::INFINITY]).unwrap();
            let mut times: Vec<u32> =
                (0..random.usize(..6)).map(|_| random.u32(..frames as u32)).collect();
            times.sort();
            let mut change = |time| {
                let value = random.f64() * random.choice([1.0, 1.0, 5.0, 70.0, -1.0]).unwrap();
                event(time, random.choice(IDS).unwrap(), value)
            };
            processor.process(&mut block, &times.into_iter().map(&mut change).collect::<Vec<_>>());
            assert!(block.concat().iter().all(|sample| sample.is_finite()));
            match random.u8(..40) {
                0 => states.push(plugin.save()),
                1 => assert!(plugin.load(random.choice(&states).unwrap())),
                2 => processor.0.reset(),
                _ => {}
            }
        }
        plugin.stop(processor);
    }
}

/// Without this, the tests above would pass however much the plugin allocated.
#[test]
#[cfg(debug_assertions)]
fn allocating_on_the_audio_thread_is_fatal_here() {
    if std::env::var_os("RAMPDRIVE_RERUN").is_some() {
        return nice_assert_no_alloc::assert_no_alloc(|| drop(std::hint::black_box(Box::new(1))));
    }
    let output = (Command::new(std::env::current_exe().unwrap()).env("RAMPDRIVE_RERUN", "1"))
        .args(["--exact", "--nocapture", std::thread::current().name().unwrap()])
        .output()
        .unwrap();
    assert!(
        !output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("memory allocation")
    );
}
