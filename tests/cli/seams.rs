//! Loops and albums, whose ends meet.

use crate::support::*;
use std::f64::consts::TAU;

const SOUNDS: [&str; 3] = [
    "--preset warm-bass",
    "--preset master-clip --drive 9 --output 3",
    "--phase minimum --bias 30",
];

#[test]
fn a_loop_is_the_middle_of_itself_played_over_and_over() {
    let folder = Folder::new();
    // At 8 kHz the engine's memory is a sixth as many frames.
    for (frames, flags) in [3001, 37, 20_011].into_iter().zip(SOUNDS) {
        let (once, before) = (beat(frames), 24_000 / frames + 1);
        folder.write_floats("once.wav", 1, 8000, &once);
        folder.write_floats("many.wav", 1, 8000, &once.repeat(before + 2 + 1000 / frames));
        folder
            .run(&format!("render once.wav loop.wav --force --loop {flags}"))
            .quietly_but_for_treble();
        folder.run(&format!("render many.wav long.wav --force {flags}")).quietly_but_for_treble();
        let middle = &folder.samples("long.wav")[before * frames..][..frames];
        let error = error_db(&folder.samples("loop.wav"), middle);
        assert!(error < -70.0, "{error} dB with {flags}");
    }
}

#[test]
fn a_looped_bass_note_has_no_step_and_no_dip_at_its_seam() {
    let folder = Folder::new();
    let note: Vec<f64> =
        (0..48_000).map(|n| 0.7 * (TAU * 55.0 * f64::from(n) / 48e3).cos()).collect();
    folder.write_floats("in.wav", 1, 48_000, &note);
    let piped =
        folder.run_with_input("render - warm.wav --loop --preset warm-bass", folder.read("in.wav"));
    Outcome::from(piped).quietly();
    let warm = folder.samples("warm.wav");
    assert!((warm[0] - warm[47_999]).abs() < 0.0002, "{} and {}", warm[0], warm[47_999]);
    folder.run("render in.wav clipped.wav --loop --preset master-clip").quietly();
    assert!((folder.samples("clipped.wav")[0] - 0.88).abs() < 0.005);
}

#[test]
fn a_loop_joins_with_mask_although_its_windows_fall_differently_on_each_repeat() {
    let folder = Folder::new();
    for (frames, flags) in [(4019, ""), (3002, "--rate 24000")] {
        let partial = |cycles: i32, frame: i32| {
            0.06 * (TAU * f64::from(cycles * frame) / f64::from(frames)
                + f64::from(cycles * cycles))
            .cos()
        };
        let chord = |frame: i32| (7..200).step_by(6).map(|cycles| partial(cycles, frame)).sum();
        let once: Vec<f64> = (0..frames).map(chord).collect();
        folder.write_floats("once.wav", 1, 16_000, &once);
        folder.write_floats("many.wav", 1, 16_000, &once.repeat(10));
        for names in ["once.wav loop.wav --loop", "many.wav long.wav"] {
            let sound = "--preset master-clip --mask on --drive 12";
            folder.run(&format!("render {names} --force {sound} {flags}")).quietly();
        }
        let (looped, long) = (folder.samples("loop.wav"), folder.samples("long.wav"));
        let length = looped.len();
        assert!(db(peak(&looped)) <= -1.0);
        // Across its seam the loop is just what the long render is between two of its repeats.
        let seam = [&looped[length - 3..], &looped[..3]].concat();
        let errors = Vec::from_iter(
            (1..10).map(|repeat| error_db(&seam, &long[repeat * length - 3..][..6])),
        );
        assert!(errors.iter().any(|&db| db < -80.0), "{errors:?} {flags}");
        assert!(errors.iter().any(|&db| db > -70.0), "the repeats are alike: {errors:?} {flags}");
    }
}

#[test]
fn a_gapless_album_is_one_file_cut_again() {
    let folder = Folder::new();
    let album = beat(30_000);
    folder.write_floats("album.wav", 2, 48_000, &album);
    // Among them a track shorter than the latency, and one with nothing in it.
    let names = ["z.wav", "y.wav", "x.wav", "w.wav"];
    let tracks = [&album[..18_010], &album[18_010..18_020], &[], &album[18_020..]];
    names.iter().zip(tracks).for_each(|(name, track)| folder.write_floats(name, 2, 48_000, track));
    for flags in SOUNDS.into_iter().chain([
        "--loop --bias 30",
        "--rate 44100 --tail",
        "--rate 32000 --loop --curve hard",
        "--mask on --drive 9 --curve hard --rate 16000 --tail",
        "--mask on --drive 9 --curve hard --loop",
    ]) {
        folder.run(&format!("render album.wav whole.wav --force {flags}")).quietly_but_for_treble();
        let inputs = names.join(" ");
        folder
            .run(&format!("render {inputs} --out-dir out --force --gapless {flags}"))
            .quietly_but_for_treble();
        let cut = names.map(|name| folder.samples(&format!("out/{name}")));
        let rate: f64 = folder.probe("whole.wav", "sample_rate").parse().unwrap();
        let (mut old_end, mut new_end) = (0, 0);
        for (old, new) in tracks.iter().zip(&cut).take(if flags.contains("--tail") { 3 } else { 4 })
        {
            (old_end, new_end) = (old_end + old.len() / 2, new_end + new.len() / 2);
            assert_eq!(new_end as f64, (old_end as f64 * rate / 48e3).round(), "{flags}");
        }
        assert!(cut.concat() == folder.samples("whole.wav"), "{flags}");
    }
}

#[test]
fn a_programme_that_cannot_be_whole_leaves_no_file() {
    let folder = Folder::with_input(50_000);
    folder.write_floats("other.wav", 2, 44_100, &[0.0; 100]);
    folder.write("bad.wav", "not sound");
    let render =
        |second: &str| folder.run(&format!("render in.wav {second} --out-dir out --gapless"));
    render("other.wav").says(1, &["other.wav has 2 channels at 44100 Hz", "48000 Hz"]);
    render("bad.wav").says(1, &["bad.wav"]);
    assert!(folder.names("out").is_empty());

    // The second output is found wanting only after the first is written.
    folder.write("next.wav", folder.read("in.wav"));
    folder.write("out/next.wav/in the way", "");
    render("next.wav").says(1, &["next.wav", "not a plain file"]);
    assert_eq!(folder.names("out"), ["next.wav"]);
}
