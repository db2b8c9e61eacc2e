//! The report's levels, and the settings found for a loudness. The `ebur128` crate judges.

use crate::support::*;

fn folder_with_beat() -> Folder {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 48_000, &beat(36_000));
    folder
}

#[test]
fn loudness_is_reached_in_few_passes_and_the_drive_printed_makes_the_same_file() {
    let folder = folder_with_beat();
    // With no guard the integer format does the last of the clipping.
    for (target, flags) in [
        (-9.0, "--preset master-clip"),
        (-20.0, "--curve tube"),
        (-4.0, "--guard off --output 9 --format s16"),
    ] {
        let arguments = format!("render in.wav out.wav --force --json --loudness {target} {flags}");
        let report = folder.run(&arguments).succeeds().reports().remove(0);
        let reached = lufs(&folder.samples("out.wav"), 1);
        assert!((reached - target).abs() < 0.05, "{reached} LUFS with {flags}");
        assert!(report["passes"].as_u64().unwrap() <= 6, "{report}");
        let drive = &report["drive_db"];
        folder.run(&format!("render in.wav again.wav --force {flags} --drive {drive}")).succeeds();
        assert!(folder.read("again.wav") == folder.read("out.wav"));
    }
}

#[test]
fn a_loudness_out_of_reach_is_an_error_that_says_how_near_it_got() {
    let folder = folder_with_beat();
    let outcome = folder.run("render in.wav out.wav --ceiling -12 --loudness -5");
    let drive = outcome.stderr.split(' ').rev().nth(1).unwrap();
    let [nearest, hardest] = [drive, "48"].map(|drive| {
        folder
            .run(&format!("render in.wav most.wav --force --ceiling -12 --drive {drive}"))
            .quietly();
        lufs(&folder.samples("most.wav"), 1)
    });
    assert!(nearest >= hardest);
    outcome.says(1, &["-5.0 LUFS", &format!("the nearest is {nearest:.1} LUFS")]);

    folder.write_floats("silent.wav", 1, 48_000, &[0.0; 30_000]);
    for flags in ["--loudness -9", "--match"] {
        folder.run(&format!("render silent.wav out.wav {flags}")).says(1, &["no loudness"]);
    }
    folder.run("render in.wav out.wav --loudness 9").says(2, &["-70 to 6 LUFS"]);
    folder.run("render in.wav out.wav --loudness -9 --match").says(2, &["--match"]);
    assert_eq!(folder.names("."), ["in.wav", "most.wav", "silent.wav"]);
}

#[test]
fn where_drives_range_ends_output_goes_on_and_both_printed_make_the_same_file() {
    let folder = folder_with_beat();
    folder.ffmpeg("-i in.wav -af volume=-56dB -c:a pcm_f32le faint.wav");
    for (name, target, flags, drive) in [
        ("in.wav", -35.0, "--preset master-clip", Some(-12.0)),
        ("faint.wav", -16.0, "--curve hard", Some(48.0)),
        ("in.wav", -30.0, "--curve hard --drive 0 --ceiling -3 --auto-gain on", None),
    ] {
        let arguments = format!("render {name} out.wav --force --json --loudness {target} {flags}");
        let report = folder.run(&arguments).succeeds().reports().remove(0);
        assert!((lufs(&folder.samples("out.wav"), 1) - target).abs() < 0.05, "{report}");
        assert!(report["output_db"].is_f64() && report["warnings"][0].is_null(), "{report}");
        assert_eq!(report["drive_db"].as_f64(), drive);
        let found = format!("--drive {} --output {}", drive.unwrap_or(0.0), report["output_db"]);
        folder.run(&format!("render {name} again.wav --force {flags} {found}")).succeeds();
        assert!(folder.read("again.wav") == folder.read("out.wav"));
    }
    folder
        .run("render in.wav new.wav --loudness -65")
        .says(1, &["no drive or output", "-12.00 dB and output"]);
}

#[test]
fn a_lowered_output_that_costs_more_clipping_gets_a_warning() {
    let folder = folder_with_beat();
    let render =
        |flags: &str| folder.run(&format!("render in.wav out.wav --force --curve hard {flags}"));
    render("--loudness -14 --output -5").says(0, &["Output is at -5.0 dB", "clipped harder"]);
    // Nothing is clipped, Output is not lowered, or it only takes off what the filters overshoot.
    render("--loudness -23 --output -5").quietly();
    render("--loudness -9").quietly();
    render("--loudness -9 --output -1 --guard off").quietly();
}

#[test]
fn match_keeps_the_inputs_loudness_from_a_pipe_too() {
    let folder = folder_with_beat();
    let output = folder.run_with_input("render - - --drive 18 --match", folder.read("in.wav"));
    folder.write("out.wav", &output.stdout);
    Outcome::from(output).says(0, &[", output -"]);
    let [before, after] = ["in.wav", "out.wav"].map(|name| lufs(&folder.samples(name), 1));
    assert!((before - after).abs() < 0.05, "{before} and {after} LUFS");
}

#[test]
fn a_gapless_programme_gets_one_drive_and_keeps_its_quiet_track_quiet() {
    let folder = folder_with_beat();
    folder.ffmpeg("-i in.wav -af volume=-7dB quiet.flac");
    let outcome =
        folder.run("render in.wav quiet.flac --out-dir out --gapless --loudness -12 --json");
    let reports = outcome.succeeds().reports();
    assert!(reports[0]["drive_db"].is_f64() && reports[0]["drive_db"] == reports[1]["drive_db"]);
    let [loud, quiet] = ["out/in.wav", "out/quiet.flac"].map(|name| folder.samples(name));
    assert!(lufs(&loud, 1) > lufs(&quiet, 1) + 4.0);
    assert!((lufs(&[loud, quiet].concat(), 1) + 12.0).abs() < 0.05);
}

#[test]
fn json_has_a_line_for_each_file_even_one_that_fails() {
    let folder = Folder::new();
    // At a quarter of the rate and 45 degrees, the samples lie 3 dB under the peaks between them.
    let tone: Vec<f64> = [0.5, 0.5, -0.5, -0.5].repeat(6000);
    folder.write_floats("a.wav", 1, 48_000, &tone);
    folder.write_floats("b.wav", 1, 48_000, &[]);
    let outcome = folder.run("render a.wav b.wav c.wav --out-dir out --jobs 1 --json --bypass on");
    let [tone_report, empty, failed] = &outcome.reports()[..] else { panic!("{}", outcome.stdout) };
    outcome.says(1, &["c.wav"]);

    let level = |name: &str| tone_report["after"][name].as_f64().unwrap();
    assert!(level("peak_dbfs") == -6.02 && (-3.02..-2.8).contains(&level("true_peak_dbtp")));
    assert!((level("loudness_lufs") - lufs(&tone, 1)).abs() < 0.011);
    assert!(tone_report["before"] == tone_report["after"] && tone_report["frames"] == 24_000);
    assert!(empty["frames"] == 0 && empty["after"]["loudness_lufs"].is_null());
    assert!(
        failed["input"] == "c.wav" && failed["error"].as_str().unwrap().contains("cannot read")
    );
}
