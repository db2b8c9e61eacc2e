//! `rampdrive measure`.

use crate::support::*;

#[test]
fn it_prints_a_reports_levels_for_each_file_in_order_and_writes_nothing() {
    let folder = Folder::new();
    folder.write_floats("lib/1.wav", 1, 48_000, &beat(150_000));
    folder.write_floats("lib/2.wav", 2, 44_100, &beat(100));
    folder.write("lib/3.wav", "broken");
    folder.write("lib/notes.txt", "no sound");
    let outcome = folder.run("measure lib --json --jobs 3");
    let [long, short, broken] = &outcome.reports()[..] else { panic!("{}", outcome.stdout) };
    outcome.says(1, &["3.wav", "1 of 3 files failed"]);
    assert_eq!((folder.names(".").len(), folder.names("lib").len()), (1, 4));

    let report = folder.run("render lib/1.wav out.wav --bypass on --json").reports().remove(0);
    assert!(
        report["before"]
            .as_object()
            .unwrap()
            .iter()
            .all(|(key, level)| level.is_f64() && long[key] == *level)
    );
    assert!(long["frames"] == 150_000 && long["loudness_range_lu"].is_f64());
    assert!(short["loudness_lufs"].is_null() && short["loudness_range_lu"].is_null());
    assert!(broken["error"].as_str().unwrap().contains("cannot read"));

    let piped =
        Outcome::from(folder.run_with_input("measure -", folder.read("lib/1.wav"))).succeeds();
    let loudness = format!("loudness {:.1} LUFS, loudness range", lufs(&beat(150_000), 1));
    assert!(piped.stdout.starts_with("standard input: peak") && piped.stdout.contains(&loudness));
}

#[test]
fn the_loudness_range_is_that_of_ebu_tech_3342() {
    let folder = Folder::new();
    // Its four cases of tones, and a swell that `ebur128` judges.
    let steps: [&[f64]; 4] =
        [&[-20.0, -30.0], &[-20.0, -15.0], &[-40.0, -20.0], &[-50.0, -35.0, -20.0, -35.0, -50.0]];
    let sound = |seconds: usize, level_db: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let tone = sine(6000.0, 1.0, 8).into_iter().cycle().take(8000 * seconds);
        tone.enumerate().map(|(frame, x)| x * 10_f64.powf(level_db(frame) / 20.0)).collect()
    };
    let swell = sound(20, &|frame| -25.0 + 8.0 * (frame as f64 / 17_000.0).sin());
    let mut meter = ebur128::EbuR128::new(1, 8000, ebur128::Mode::S).unwrap();
    let mut short_terms: Vec<f64> = (swell.chunks(800))
        .map(|step| meter.add_frames_f64(step).and_then(|()| meter.loudness_shortterm()).unwrap())
        .skip(29)
        .collect();
    short_terms.sort_by(f64::total_cmp);
    let percentile =
        |share: f64| short_terms[((short_terms.len() - 1) as f64 * share).round() as usize];
    let cases = steps.map(|levels| sound(20 * levels.len(), &|frame| levels[frame / 160_000]));
    let expected = [10.0, 5.0, 20.0, 15.0, percentile(0.95) - percentile(0.1)];
    for (sound, expected) in cases.iter().chain([&swell]).zip(expected) {
        folder.write_floats("in.wav", 1, 8000, sound);
        let range =
            folder.run("measure in.wav --json").reports()[0]["loudness_range_lu"].as_f64().unwrap();
        assert!((range - expected).abs() < 0.06, "{range} LU for {expected}");
    }
}
