//! The plugin is the engine, and tells the host what it needs to know.

use crate::host::*;
use clack_extensions::tail::{PluginTail, TailLength};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Front, Guard, Phase, Settings};
use std::process::Command;

fn through(engine: &mut Engine, block: &mut [Vec<f32>], frames: std::ops::Range<usize>) {
    engine.process(
        &mut block.iter_mut().map(|channel| &mut channel[frames.clone()]).collect::<Vec<_>>(),
    );
}

#[test]
fn every_layout_matches_the_engine_bit_for_bit_even_in_blocks_longer_than_announced() {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.knee_percent) = (Curve::Hard, 13.7, 20.0);
    (settings.bias_percent, settings.ceiling_db, settings.guard) = (-10.0, -1.0, Guard::True);
    (settings.mix_percent, settings.output_db, settings.auto_gain) = (90.0, 3.0, true);
    (settings.front, settings.factor) = (Front::X4, 5);
    (settings.arithmetic, settings.bits) = (Arithmetic::Fixed, 12);
    let values = "curve=hard drive=13.7 knee=20 bias=-10 ceiling=-1 guard=true mix=90 output=3 \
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
        let tail = plugin.extension::<PluginTail>().get(&processor.0.plugin_handle());
        assert_eq!(tail, TailLength::Finite(engine.tail() as u32));
        plugin.stop(processor);
    }
}

#[test]
fn automation_lands_on_its_sample_and_reset_starts_afresh() {
    let mut plugin = Plugin::new();
    let mut processor = plugin.start(48_000.0, 2);
    let mut settings = Settings::default();
    let mut engine = Engine::new(48_000.0, 2, &settings).unwrap();
    let [mut ours, mut expected] = [(); 2].map(|()| noise(1, 2, 512));
    processor.process(&mut ours, &plugin.events(201, "drive=30"));
    through(&mut engine, &mut expected, 0..201);
    settings.drive_db = 30.0;
    engine.set(&settings);
    through(&mut engine, &mut expected, 201..512);
    assert!(ours == expected);

    processor.0.reset();
    let [mut ours, mut expected] = [(); 2].map(|()| noise(2, 2, 512));
    processor.process(&mut ours, &[]);
    through(&mut Engine::new(48_000.0, 2, &settings).unwrap(), &mut expected, 0..512);
    assert!(ours == expected);
    plugin.stop(processor);
}

#[test]
fn only_a_change_of_phase_asks_for_a_restart_which_brings_the_new_latency() {
    let mut plugin = Plugin::new();
    let mut processor = plugin.start(48_000.0, 2);
    let (latency, restarts) = (plugin.latency(), plugin.restarts());
    processor.process(&mut noise(1, 2, 64), &plugin.events(0, "front=2 factor=64 guard=off"));
    assert_eq!(plugin.restarts(), restarts);
    for _ in 0..3 {
        processor.process(&mut noise(1, 2, 64), &plugin.events(0, "phase=minimum"));
    }
    assert_eq!((plugin.restarts(), plugin.latency()), (restarts + 1, latency));

    plugin.stop(processor);
    let processor = plugin.start(48_000.0, 2);
    let mut settings = Settings::default();
    settings.phase = Phase::Minimum;
    assert_eq!(plugin.latency(), Engine::new(48_000.0, 2, &settings).unwrap().latency());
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
    if is_rerun() {
        return nice_assert_no_alloc::assert_no_alloc(|| drop(std::hint::black_box(Box::new(1))));
    }
    let output =
        rerun_this_test(&mut Command::new(std::env::current_exe().unwrap())).output().unwrap();
    assert!(
        !output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("memory allocation")
    );
}
