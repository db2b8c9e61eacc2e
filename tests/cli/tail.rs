//! What rings on after the input's end.

use crate::support::*;

/// A bass hit that fades to nothing.
fn folder_with_hit() -> Folder {
    let folder = Folder::new();
    let fade = |(frame, x): (usize, f64)| x * (1.0 - frame as f64 / 7199.0);
    let hit: Vec<f64> = sine(55.0, 0.9, 7200).into_iter().enumerate().map(fade).collect();
    folder.write_floats("in.wav", 1, 48_000, &hit);
    folder.write_floats("padded.wav", 1, 48_000, &[hit, vec![0.0; 48_000]].concat());
    folder
}

#[test]
fn a_tail_is_what_silence_after_the_input_would_give_until_it_has_died_away() {
    let folder = folder_with_hit();
    for flags in [
        "--preset warm-bass",
        "--preset warm-bass --mask on --rate 8000",
        "--bias 30 --phase minimum --bands 2",
        "--curve tube --drive 18 --rate 16000",
    ] {
        folder.run(&format!("render padded.wav long.wav --force {flags}")).quietly();
        let piped = folder
            .run_with_input(&format!("render - - --tail --json {flags}"), folder.read("in.wav"));
        folder.write("out.wav", &piped.stdout);
        let (long, sound) = (folder.samples("long.wav"), folder.samples("out.wav"));
        Outcome::from(piped).says(0, &[&format!("\"frames\":{}", sound.len()), "\"warnings\":[]"]);
        assert!(error_db(&sound, &long[..sound.len()]) < -120.0, "{flags}");
        assert!(db(peak(&long[sound.len()..])) < -95.0, "{flags}");
        assert!(db(peak(&sound[sound.len() - 480..])) > -100.0, "{flags}");
    }
    folder.run("render in.wav new.wav --tail --loop").says(2, &["--loop"]);
}

#[test]
fn a_cut_gets_a_warning_only_if_the_input_ended_in_silence_and_the_result_does_not() {
    let folder = folder_with_hit();
    folder
        .run("render in.wav out.wav --preset warm-bass")
        .says(0, &["out.wav", "cut off", "--tail"]);
    assert!(db(folder.samples("out.wav")[7199].abs()) > -60.0);
    folder.write_floats("loud.wav", 1, 48_000, &sine(55.0, 0.9, 7000));
    for arguments in
        ["loud.wav --preset warm-bass", "in.wav --preset warm-bass --loop", "in.wav --curve hard"]
    {
        folder.run(&format!("render {arguments} --out-dir out --force")).quietly();
    }
    // Only the last track of a programme has an end.
    let render = |flags: &str| {
        folder.run(&format!(
            "render loud.wav in.wav --out-dir out --force --gapless --preset warm-bass {flags}"
        ))
    };
    let warnings = render("").succeeds().stderr;
    assert!(
        warnings.lines().count() == 1 && warnings.contains("in.wav: it is cut off"),
        "{warnings}"
    );
    render("--tail").quietly();
    assert!(
        folder.samples("out/loud.wav").len() == 7000 && folder.samples("out/in.wav").len() > 7200
    );
}
