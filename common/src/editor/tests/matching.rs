//! Match, as a way of listening.

use super::bench::*;
use crate::params::table::*;
use crate::params::{Parameter, decibels};
use rampdrive_dsp::Engine;

/// What a bounce of `left` would hold.
fn delivered(bench: &Bench, left: &[f32]) -> Vec<[f32; 2]> {
    let mut frames = in_stereo(left);
    Engine::new(48e3, 2, &bench.settings()).unwrap().process_interleaved(frames.as_flattened_mut());
    frames
}

fn wait_for_the_gain(bench: &mut Bench) {
    bench.wait_until("Match's trial", |bench| !bench.ui.state().matcher.is_busy());
}

/// Plays, and returns by how many LU what is heard is louder than the input.
fn miss_lu(bench: &mut Bench, engine: &mut crate::tap::TappedEngine, input: &[f32]) -> f32 {
    engine.set(&bench.settings());
    ffmpeg_reads(&bench.stream(engine, input), "I") - ffmpeg_reads(&in_stereo(input), "I")
}

#[test]
fn what_is_heard_is_what_is_delivered_at_one_gain_and_as_loud_as_the_input() {
    let (mut bench, input) = (Bench::new(), drums(12.0));
    bench.automate(&[(CURVE, 0.0), (DRIVE, 12.0), (CEILING, -1.0)]);
    let mut engine = bench.engine();
    bench.click("Match");
    let (heard, delivered) = (bench.stream(&mut engine, &input), delivered(&bench, &input));

    let later = 4 * 48_000..;
    let pairs = heard[later.clone()].iter().zip(&delivered[later.clone()]);
    let gains = pairs.filter(|(_, real)| real[0].abs() > 1e-3).map(|(a, b)| decibels(a[0] / b[0]));
    let (least, most) = gains.fold((0.0_f32, -99.0_f32), |(a, b), db| (a.min(db), b.max(db)));
    let miss =
        ffmpeg_reads(&heard[later.clone()], "I") - ffmpeg_reads(&in_stereo(&input[later]), "I");
    println!("the gain stays within {least} and {most} dB, and misses by {miss} LU");
    assert!(most < -6.0 && most - least < 0.1 && miss.abs() < 0.2);

    let monitor = bench.monitor();
    let metered = monitor.loudness.readings.integrated[1].unwrap();
    assert!((metered - ffmpeg_reads(&delivered, "I")).abs() < 0.1);
    assert!((monitor.output.sample[0].held + 1.0).abs() < 0.01);
    assert!(bench.log().is_empty() && !bench.ui.state().controls.can_undo());
}

#[test]
fn it_follows_any_change_of_settings_even_while_nothing_plays() {
    let (mut bench, input) = (Bench::new(), drums(2.0));
    let mut engine = bench.engine();
    bench.stream(&mut engine, &drums(4.0));
    bench.click("Match");
    let changes: [&[(&Parameter, f32)]; 4] = [
        &[(DRIVE, 24.0)],
        &[(CURVE, 0.0), (DRIVE, 9.0), (LINK, 1.0), (CEILING, -9.0)],
        &[(LINK, 0.0), (CEILING, -1.0), (OUTPUT, 6.0), (MIX, 50.0)],
        &[(OUTPUT, 0.0), (BANDS, 2.0), (BAND1_CEILING, -12.0)],
    ];
    for change in changes {
        bench.automate(change);
        wait_for_the_gain(&mut bench);
        engine.set(&bench.settings());
        bench.stream(&mut engine, &input[..24_000]);
        let miss = miss_lu(&mut bench, &mut engine, &input);
        println!("{:?} dB misses by {miss} LU", bench.ui.state().matcher.gain_db());
        assert!(miss.abs() < 0.3);
    }
}

#[test]
fn the_gain_moves_in_the_same_frame_as_drive() {
    let mut bench = Bench::new();
    bench.automate(&[(CURVE, 0.0)]);
    let mut engine = bench.engine();
    bench.stream(&mut engine, &drums(2.0));
    bench.click("Match");
    bench.host.settings.store(DRIVE, 18.0);
    bench.ui.step();
    let at_once = bench.ui.state().matcher.gain_db().unwrap();
    wait_for_the_gain(&mut bench);
    assert!((at_once - bench.ui.state().matcher.gain_db().unwrap()).abs() < 1.0, "{at_once}");
}

#[test]
fn bypass_plays_the_input_and_delta_keeps_the_gain_of_the_whole_sound() {
    let (mut bench, input) = (Bench::new(), drums(2.0));
    let mut engine = bench.engine();
    bench.stream(&mut engine, &drums(4.0));
    bench.click("Match");
    let gain_db = bench.ui.state().matcher.gain_db().unwrap();
    for aid in ["Bypass", "Delta"] {
        bench.click(aid);
        engine.set(&bench.settings());
        let heard = bench.stream(&mut engine, &input);
        assert_eq!(heard[2400 + 109..] == in_stereo(&input)[2400..96_000 - 109], aid == "Bypass");
        wait_for_the_gain(&mut bench);
        assert!((bench.ui.state().matcher.gain_db().unwrap() - gain_db).abs() < 0.1);
        bench.click(aid);
    }
}

#[test]
fn it_is_in_no_bounce_and_no_saved_state_and_ends_with_the_editor() {
    let (mut bench, input) = (Bench::new(), drums(1.0));
    let saved = |bench: &Bench| toml::Table::try_from(&*bench.ui.state().controls.memory());
    let (mut engine, before, real) = (bench.engine(), saved(&bench), delivered(&bench, &input));
    bench.click("Match");
    assert!(bench.stream(&mut engine, &input) != real && saved(&bench) == before);

    engine.reset();
    engine.is_offline = true;
    assert!(bench.stream(&mut engine, &input) == real);
    engine.is_offline = false;
    bench.stream(&mut engine, &input);

    bench.stream(&mut engine, &[0.0; 38_400]);
    drop(bench.ui);
    engine.engine.reset();
    let [mut left, mut right] = [input.clone(), input.iter().map(|x| 0.5 * x).collect()];
    engine.process(&mut [&mut left, &mut right]);
    assert!(left.iter().zip(&real).all(|(&heard, real)| heard == real[0]));
}
