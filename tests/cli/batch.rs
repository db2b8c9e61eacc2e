//! Many files at once.

use crate::support::*;

#[test]
fn a_batch_goes_on_past_a_bad_file_and_exits_with_1() {
    let folder = Folder::with_input(3000);
    folder.write("bad.wav", "not sound");
    folder.ffmpeg("-i in.wav a.flac b.aiff");
    let outcome = folder.run("render a.flac bad.wav b.aiff in.wav --out-dir new/out --drive 12");
    assert_eq!(
        outcome
            .stdout
            .lines()
            .filter(|line| line.contains("true peak") && line.contains("LUFS"))
            .count(),
        3
    );
    outcome.says(1, &["bad.wav", "1 of 4 files failed"]);
    assert_eq!(folder.names("new/out"), ["a.flac", "b.wav", "in.wav"]);

    folder.run("render in.wav alone.wav --drive 12").quietly();
    assert!(folder.read("new/out/in.wav") == folder.read("alone.wav"));
    folder.run("render a.flac in.wav --out-dir new/out --jobs 1 --force").quietly();
}

#[test]
fn colliding_names_are_refused_before_any_work() {
    let folder = Folder::with_input(100);
    for other in ["sub/in.wav", "in.mp3", "sub/IN.wav"] {
        folder.write(other, folder.read("in.wav"));
        folder
            .run(&format!("render in.wav {other} --out-dir out --force"))
            .says(1, &[other, "would both become"]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_folder_keeps_its_tree_skips_what_is_not_sound_and_never_takes_its_own_output() {
    let folder = Folder::with_input(3000);
    folder.write("lib/One/notes.txt", "liner notes");
    folder.write("lib/One/._01.flac", b"\0\x05\x16\x07\0\x02\0\0Mac OS X        ");
    folder.write("lib/One/.rampdrive-1.part", folder.read("in.wav"));
    folder.write("lib/...Two [2020]/Disc 1/no extension", folder.read("in.wav"));
    folder.ffmpeg("-i in.wav lib/One/01.flac lib/One/02.aiff");
    folder.ffmpeg("-f lavfi -i color=s=16x16:d=0.1 lib/One/mute.mp4 -frames:v 1 lib/One/cover.jpg");
    for arguments in ["lib --out-dir out", "lib --out-dir lib/out", "lib --out-dir lib/out --force"]
    {
        let outcome = folder.run(&format!("render {arguments}"));
        assert_eq!(outcome.stdout.lines().count(), 3, "{}", outcome.stdout);
        outcome.quietly();
    }
    assert_eq!(folder.names("out/One"), ["01.flac", "02.wav"]);
    assert_eq!(folder.names("lib/out/...Two [2020]/Disc 1"), ["no extension.wav"]);

    folder.write("lib/One/03.wav", "broken");
    folder.write("lib/One/04.bin", "wvpk and then some WavPack");
    folder.run("render lib/One --out-dir again").says(1, &["03.wav", "WavPack", "2 of 4 files"]);
    folder.run("render lib --out-dir lib --force").says(1, &["never overwritten"]);
    folder.run("render lib one.wav").says(2, &["--out-dir"]);
    folder.write("papers/notes.txt", "no sound here");
    folder.run("render papers --out-dir out").says(1, &["no sound file in papers"]);
}

#[test]
fn patterns_are_expanded_here_if_the_shell_has_not_and_numbers_sort_as_numbers() {
    let folder = Folder::with_input(100);
    for name in ["[live]/10.wav", "[live]/2.wav", "[live]/1.wav", "[live]/x.txt"] {
        folder.write(name, folder.read("in.wav"));
    }
    let inputs = |pattern: &str| -> Vec<String> {
        let outcome =
            folder.run(&format!("render {pattern} --out-dir out --force --jobs 1 --json"));
        let name =
            |report: &serde_json::Value| report["input"].as_str().unwrap().replace('\\', "/");
        outcome.succeeds().reports().iter().map(name).collect()
    };
    assert_eq!(inputs("[live]/*.wav"), ["[live]/1.wav", "[live]/2.wav", "[live]/10.wav"]);
    assert_eq!(inputs("*/?.wav i[mn].wav"), ["[live]/1.wav", "[live]/2.wav", "in.wav"]);
    assert_eq!(inputs("[live]/**/1*.wav"), ["[live]/1.wav", "[live]/10.wav"]);
    folder.run("render i?.wav one.wav").quietly();
    folder.run("render */*.wav one.wav --force").says(2, &["--out-dir"]);
    folder.run("render *.flac --out-dir out").says(1, &["*.flac"]);
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_unicode_work_wherever_a_name_does() {
    use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt};
    let folder = Folder::with_input(100);
    let path = |name: &[u8]| folder.path("").join(OsStr::from_bytes(name));
    fs::create_dir_all(path(b"caf\xe9/deep")).unwrap();
    for name in [&b"caf\xe9/\xe9.wav"[..], b"caf\xe9/\xe8.wav", b"caf\xe9/deep/\xff.wav"] {
        fs::copy(folder.path("in.wav"), path(name)).unwrap();
    }
    fs::write(path(b"not\xe9s.txt"), "").unwrap();
    fs::write(path(b"\xe9.toml"), "drive = 3").unwrap();
    for (arguments, files) in [
        (&b"render *.wav --out-dir a"[..], 1),
        (b"render */?.wav --out-dir b\xe9 --json", 2),
        (b"render caf\xe9/**/*.wav --out-dir c --preset \xe9.toml", 3),
        (b"render caf\xe9 --out-dir d --gapless", 3),
        (b"render caf\xe9/\xe9.wav \xe9.flac", 1),
    ] {
        let words = arguments.split(|&byte| byte == b' ').map(OsStr::from_bytes);
        let outcome = Outcome::from(folder.command(PROGRAM, "").args(words).output().unwrap());
        assert_eq!(outcome.succeeds().stdout.lines().count(), files);
    }
    assert!(path(b"b\xe9/\xe8.wav").exists() && path(b"d/deep/\xff.wav").exists());
}
