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
