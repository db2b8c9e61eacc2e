//! The flags for whole libraries.

use crate::support::*;
use std::fs;
use std::time::{Duration, SystemTime};

/// With `lib`: a loud track, a quiet one, and a third.
fn folder_with_album(last_rate: u32) -> Folder {
    let folder = Folder::new();
    for (name, gain, rate) in [("1", 1.0, 16_000), ("2", 0.45, 16_000), ("3", 0.8, last_rate)] {
        let sound: Vec<f64> = beat(rate as usize / 2).iter().map(|x| x * gain).collect();
        folder.write_floats(&format!("lib/{name}.wav"), 1, rate, &sound);
    }
    folder
}

#[test]
fn type_sets_the_kind_of_every_file() {
    let folder = Folder::with_input(100);
    folder.ffmpeg("-i in.wav a.flac b.aif");
    for (kind, names, codec) in [
        ("wav", ["a.wav", "b.wav", "in.wav"], "pcm_s16le"),
        ("AIFF", ["a.aiff", "b.aif", "in.aiff"], "pcm_s16be"),
        ("flac", ["a.flac", "b.flac", "in.flac"], "flac"),
    ] {
        folder.run(&format!("render in.wav a.flac b.aif --out-dir {kind} --type {kind}")).quietly();
        assert_eq!(folder.names(kind), names);
        assert_eq!(folder.probe(&format!("{kind}/{}", names[0]), "codec_name"), codec);
    }
    folder.run("render in.wav --out-dir out --type flac --format f32").says(2, &["s24 or s16"]);
    folder.run("render in.wav out.wav --type flac").says(2, &["--out-dir"]);
}

#[test]
fn an_album_of_any_rates_gets_one_drive_and_each_track_is_rendered_alone() {
    let folder = folder_with_album(22_050);
    let reports =
        folder.run("render lib --out-dir out --album --loudness -12 --json").succeeds().reports();
    let drive = &reports[0]["drive_db"];
    assert!(drive.is_f64() && reports.iter().all(|report| report["drive_db"] == *drive));
    folder.run(&format!("render lib --out-dir alone --drive {drive}")).quietly();
    let meters = [(1, 16_000), (2, 16_000), (3, 22_050)].map(|(track, rate)| {
        assert!(
            folder.read(&format!("out/{track}.wav")) == folder.read(&format!("alone/{track}.wav"))
        );
        let mut meter = ebur128::EbuR128::new(1, rate, ebur128::Mode::I).unwrap();
        meter.add_frames_f64(&folder.samples(&format!("out/{track}.wav"))).unwrap();
        meter
    });
    let reached = ebur128::EbuR128::loudness_global_multiple(meters.iter()).unwrap();
    assert!((reached + 12.0).abs() < 0.05, "{reached} LUFS");

    folder.run("render lib --out-dir new --album").says(2, &["--loudness", "--match"]);
    folder.write("lib/4.wav", "broken");
    folder.run("render lib --out-dir new --album --match").says(1, &["4.wav"]);
    assert!(folder.names("new").is_empty());
}

#[test]
fn a_stopped_batch_finishes_with_skip_existing_as_it_would_have() {
    let folder = folder_with_album(16_000);
    for (index, flags) in
        ["", "--album --match", "--gapless --loudness -12 --bias 20"].into_iter().enumerate()
    {
        let render = |more: &str| {
            folder.run(&format!("render lib --out-dir {index} --format s16 {flags} {more}"))
        };
        render("").quietly();
        let [first, second, third] = [1, 2, 3].map(|track| format!("{index}/{track}.wav"));
        let whole = folder.read(&second);
        fs::remove_file(folder.path(&second)).unwrap();
        folder.write(&first, "precious");
        let reports = render("--skip-existing --json").succeeds().reports();
        let is_skipped = |name: &str| {
            let is_its = |report: &&serde_json::Value| {
                report["output"].as_str().unwrap().replace('\\', "/") == name
            };
            reports.iter().find(is_its).unwrap()["skipped"] == true
        };
        assert!(is_skipped(&first) && !is_skipped(&second) && is_skipped(&third));
        assert!(folder.read(&second) == whole && folder.read(&first) == b"precious", "{flags}");
        assert_eq!(render("--skip-existing").succeeds().stdout.matches("skipped").count(), 3);
    }
    folder.run("render lib/1.wav lib/1.wav --skip-existing").says(1, &["never overwritten"]);
    folder.run("render lib --out-dir 0 --skip-existing --force").says(2, &["--force"]);
}

#[test]
fn keep_times_gives_each_output_its_inputs_time() {
    let folder = Folder::with_input(100);
    let then = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    fs::File::options()
        .write(true)
        .open(folder.path("in.wav"))
        .unwrap()
        .set_modified(then)
        .unwrap();
    for (name, flag) in [("a.wav", "--keep-times"), ("a.flac", "--keep-times"), ("b.wav", "")] {
        folder.run(&format!("render in.wav {name} {flag}")).quietly();
        assert_eq!(
            folder.path(name).metadata().unwrap().modified().unwrap() == then,
            !flag.is_empty()
        );
    }
}
