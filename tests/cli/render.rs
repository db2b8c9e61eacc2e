//! The sound of a render, and the flags that set it.

use crate::support::*;
use rampdrive_dsp::{Curve, Engine, Front, Phase, Settings};

#[test]
fn a_render_is_the_engine_with_its_latency_taken_off() {
    for (frames, phase, flag) in [
        (9000, Phase::Linear, "linear"),
        (9000, Phase::Minimum, "minimum"),
        (5, Phase::Linear, "linear"),
    ] {
        let folder = Folder::with_input(frames);
        let flags = "--curve tube --drive 15 --ceiling -1,5 --output -2dB --front 4x --auto-gain --format f32";
        folder.run(&format!("render in.wav out.wav {flags} --phase {flag}")).quietly();

        let mut settings = Settings::default();
        (settings.curve, settings.drive_db, settings.ceiling_db) = (Curve::Tube, 15.0, -1.5);
        (settings.output_db, settings.front, settings.auto_gain, settings.phase) =
            (-2.0, Front::X4, true, phase);
        let mut engine = Engine::new(48_000.0, 2, &settings).unwrap();
        let (input, latency) = (folder.samples("in.wav"), engine.latency());
        let [mut left, mut right] = [0, 1].map(|side| {
            input[side..]
                .iter()
                .step_by(2)
                .map(|&x| x as f32)
                .chain(vec![0.0; latency])
                .collect::<Vec<_>>()
        });
        engine.process(&mut [&mut left, &mut right]);
        let expected: Vec<f64> =
            left.iter().zip(right).skip(latency).flat_map(|(&l, r)| [l.into(), r.into()]).collect();
        assert!(folder.samples("out.wav") == expected);
    }
}

#[test]
fn a_clean_render_lines_up_with_its_input() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 48_000, &sine(5000.0, 0.5, 9600));
    folder.run("render in.wav out.wav --curve hard --drive 0").quietly();
    assert!(
        error_db(&folder.samples("in.wav")[200..9400], &folder.samples("out.wav")[200..9400])
            < -90.0
    );
}

#[test]
fn bypass_and_mix_zero_give_back_every_bit_even_at_16() {
    let folder = Folder::with_input(9000);
    for flags in ["--bypass on", "--mix 0 --guard off"] {
        folder.run(&format!("render in.wav out.flac --force --drive 30 {flags}")).quietly();
        assert!(folder.samples("out.flac") == folder.samples("in.wav"));
    }
}

#[test]
fn ffmpeg_agrees_that_the_true_peak_holds_and_with_the_levels_reported() {
    let folder = Folder::with_input(48_000);
    let square: Vec<f64> = sine(997.0, 1.0, 48_000).iter().map(|x| x.signum()).collect();
    folder.write_floats("square.wav", 1, 44_100, &square);
    let mut names = vec!["in.wav".to_owned(), "square.wav".into()];
    for path in shared_audio("music") {
        names.push(path.file_name().unwrap().to_string_lossy().into());
        folder.write(names.last().unwrap(), std::fs::read(path).unwrap());
    }
    // ffmpeg mirrors a file's start, unless silence leads it.
    for (name, output_db, lead) in
        names.iter().flat_map(|name| [(name, 0, ""), (name, 12, "adelay=10:all=1,")])
    {
        let flags =
            format!("--curve hard --drive 24 --ceiling -1 --guard true --output {output_db}");
        let line = folder
            .run(&format!("render {name} out.wav --force --format f32 {flags}"))
            .succeeds()
            .stdout;
        let meter = format!(
            "-v error -i out.wav -af {lead}apad=pad_dur=0.1,ebur128=peak=true:metadata=1,ametadata=print:file=- -f null -"
        );
        let log = String::from_utf8(folder.judge("ffmpeg", &meter).stdout).unwrap();
        let last = |key: &str| {
            log.lines().rev().find_map(|line| line.strip_prefix(key)?.parse::<f64>().ok()).unwrap()
        };
        let over = db(last("lavfi.r128.true_peak=")) + 1.0;
        println!("ffmpeg's true peak of {name}, output {output_db:+} dB: {over:+.3} dB");
        assert!(over < 0.1 && over > -0.6);
        let reported: f64 = line.split(' ').rev().nth(1).unwrap().parse().unwrap();
        assert!((reported - last("lavfi.r128.I=")).abs() < 0.3, "{line}");
    }
}

#[test]
fn what_an_ideal_converter_makes_of_sound_near_half_the_rate_is_told() {
    let folder = Folder::with_input(30_000);
    let outcome = folder.run("render in.wav out.wav --preset master-clip --drive 12 --format f32");
    let told: f64 = outcome.succeeds().stderr.split(' ').rev().nth(1).unwrap().parse().unwrap();

    // Sixteen times the rate, by one transform of the whole.
    let (sound, mut planner) = (folder.samples("out.wav"), realfft::RealFftPlanner::new());
    let (down, up) = (planner.plan_fft_forward(1 << 15), planner.plan_fft_inverse(1 << 19));
    let ideal = [0, 1].map(|side| {
        let (mut plane, mut spectrum, mut fine) =
            (down.make_input_vec(), up.make_input_vec(), up.make_output_vec());
        plane.iter_mut().zip(sound.chunks(2)).for_each(|(slot, frame)| *slot = frame[side]);
        down.process(&mut plane, &mut spectrum[..=1 << 14]).unwrap();
        up.process(&mut spectrum, &mut fine).unwrap();
        db(peak(&fine[16 * 128..16 * (30_000 - 128)]) / 32_768.0) + 1.0
    });
    let ideal = ideal[0].max(ideal[1]);
    assert!((told - ideal).abs() < 0.2 && (0.7..1.3).contains(&ideal), "{told} and {ideal} dB");

    // At a higher rate the same sound is far from its half.
    folder.run("render in.wav dull.wav --preset master-clip --drive 0 --rate 64000").quietly();
}

#[test]
fn a_preset_comes_by_name_or_path_and_flags_change_it() {
    let folder = Folder::with_input(500);
    folder.write("config/presets/My Sound.toml", "version = 1\ncurve = \"fold\"\ndrive = 20\n");
    folder.write("other.toml", "curve = \"fold\"\n");
    let render = |flags: &str| {
        folder.run(&format!("render in.wav out.wav --force {flags}")).quietly();
        folder.read("out.wav")
    };
    let expected = render("--curve fold --drive 20");
    assert!(
        render("--preset my-sound") == expected
            && render("--drive 20 --preset other.toml") == expected
    );
    assert!(render("--preset drum-bus") != expected);
    folder.write("other.toml", "crve = \"fold\"\n");
    folder.run("render in.wav new.wav --preset other.toml").says(1, &["other.toml", "crve"]);
}

#[test]
fn points_come_by_flag_or_preset_and_a_curve_that_is_not_heard_is_warned_of() {
    let (folder, points) = (Folder::with_input(500), "-2:-0.5,0.3:0.4,1.6:0.9");
    folder.write("mine.toml", format!("drawn = true\npoints = {points:?}\n"));
    let render = |flags: &str| {
        let outcome = folder.run(&format!("render in.wav out.wav --force {flags}")).succeeds();
        let warning = outcome.stderr.lines().find(|line| line.contains("has no effect"));
        (folder.read("out.wav"), warning.unwrap_or_default().to_owned())
    };
    let (drawn, built_in) = (render(&format!("--drawn --points {points}")), render(""));
    assert!(drawn == render("--preset mine.toml") && drawn.1.is_empty());
    assert!(drawn != built_in && drawn != render("--drawn"));

    let (sound, warning) = render(&format!("--points {points}"));
    assert!(sound == built_in.0 && warning.contains("add --drawn on"), "{warning}");
    let (sound, warning) = render("--preset mine.toml --curve hard");
    assert!(sound == drawn.0 && warning.contains("add --drawn off"), "{warning}");

    for wrong in ["1:7", "5:1", "0:0.5", "1:0.5,1:0.6", "1", "nan:1"] {
        folder
            .run(&format!("render in.wav new.wav --drawn --points {wrong}"))
            .says(2, &["--points"]);
        folder.write("mine.toml", format!("points = {wrong:?}\n"));
        folder.run("render in.wav new.wav --preset mine.toml").says(1, &["mine.toml", "points"]);
    }
    assert!(!folder.path("new.wav").exists());
}

#[test]
fn a_bands_level_scales_that_band_alone() {
    let folder = Folder::new();
    let [low, high] = [100.0, 8000.0].map(|hz| sine(hz, 0.1, 24_000));
    let both = Vec::from_iter(low.iter().zip(&high).map(|(low, high)| low + high));
    folder.write_floats("in.wav", 1, 48_000, &both);
    let flags = "--curve hard --drive 0 --bands 2 --split1 1000 --band2-level -6";
    folder.run(&format!("render in.wav out.wav {flags}")).succeeds();
    let window = &folder.samples("out.wav")[9600..14_400];
    let [low, high] = [100.0, 8000.0].map(|hz| 20.0 * (amplitude_at(window, hz) / 0.1).log10());
    assert!(low.abs() < 0.05 && (high + 6.0).abs() < 0.05, "{low} {high}");
}

#[test]
fn wrong_usage_exits_with_2_and_says_what_would_do() {
    let folder = Folder::with_input(10);
    for (arguments, advice) in [
        ("render in.wav out.wav --drive 49", "-12 to 48 dB"),
        ("render in.wav out.wav --front 3", "1, 2, 4, 8, 16"),
        ("render in.wav out.wav --ceiling nan", "-24 to 0 dB"),
        ("render in.wav", "IN and OUT"),
        ("render in.wav out.mp3", ".wav or .flac"),
        ("render in.wav out.flac --format f32", "s24 or s16"),
        ("interpolate in.wav out.wav --factor 0", "--factor"),
        ("analyze --rate 999", "--rate"),
        ("--no-window", "--input"),
    ] {
        folder.run(arguments).says(2, &[advice]);
    }
    assert_eq!(folder.names("."), ["in.wav"]);
    for command in ["", "render", "measure", "interpolate", "analyze"] {
        assert!(folder.run(&format!("{command} --help")).succeeds().stdout.contains("Examples:"));
    }
}

#[test]
fn asking_for_true_peak_in_minimum_phase_gets_a_warning() {
    let folder = Folder::with_input(100);
    folder
        .run("render in.wav out.wav --guard true --phase minimum")
        .says(0, &["not the true peak"]);
}
