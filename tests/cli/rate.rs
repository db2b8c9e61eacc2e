//! `--rate`, judged against tones whose every sample is known at any rate.

use crate::support::*;
use std::f64::consts::TAU;

fn tone(hz: f64, rate: u32, frames: usize) -> Vec<f64> {
    (0..frames).map(|frame| 0.9 * (TAU * hz * frame as f64 / f64::from(rate) + 1.0).sin()).collect()
}

fn interleave(planes: &[Vec<f64>]) -> Vec<f64> {
    (0..planes[0].len()).flat_map(|frame| planes.iter().map(move |plane| plane[frame])).collect()
}

#[test]
fn tones_to_20_khz_keep_their_level_and_time_and_nothing_else_comes_out() {
    let folder = Folder::new();
    for (from, to) in [
        (44_100, 48_000),
        (48_000, 44_100),
        (96_000, 48_000),
        (192_000, 44_100),
        (44_100, 96_001),
        (88_201, 44_100),
    ] {
        // The last is just above the lower rate's half if it can be, and must then go.
        let tones = [
            100.0,
            10_000.0,
            20_000.0,
            f64::from(from.min(to)) / 2.0 + if from > to { 5.0 } else { -5.0 },
        ];
        let planes =
            |rate: u32| tones.map(|hz| tone(hz, rate, (f64::from(rate) / 50.0).round() as usize));
        folder.write_floats("in.wav", 4, from, &interleave(&planes(from)));
        folder.run(&format!("render in.wav {COPY} --rate {to}")).quietly();
        assert_eq!(folder.probe("out.wav", "sample_rate"), to.to_string());
        let (sound, mut expected) = (folder.samples("out.wav"), planes(to));
        expected[3].fill(0.0);
        assert_eq!(sound.len(), 4 * expected[0].len());
        let middle = expected[0].len() / 4..expected[0].len() * 3 / 4;
        for (channel, expected) in expected.iter().enumerate() {
            let (ours, expected) = (
                Vec::from_iter(middle.clone().map(|n| sound[4 * n + channel])),
                &expected[middle.clone()],
            );
            let product = |a: &[f64]| a.iter().zip(expected).map(|(a, b)| a * b).sum::<f64>();
            let gain = if channel == 3 { 1.0 } else { product(&ours) / product(expected) };
            let rest =
                error_db(&ours, &Vec::from_iter(expected.iter().map(|x| gain * x))) - db(0.9);
            println!(
                "{from} to {to}, {} Hz: {:.5} dB, and the rest at {rest:.1} dB",
                tones[channel],
                db(gain)
            );
            assert!(db(gain).abs() < 0.001 && rest < -130.0);
        }
    }
}

#[test]
fn the_ceiling_and_a_loudness_hold_at_the_new_rate_through_pipes_too() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 32_000, &beat(16_000));
    let piped = folder.run_with_input(
        "render - - --rate 48k --preset master-clip --loudness -9",
        folder.read("in.wav"),
    );
    folder.write("out.wav", &piped.stdout);
    assert_eq!(piped.stdout[4..8], (piped.stdout.len() as u32 - 8).to_le_bytes());
    Outcome::from(piped).succeeds();
    let sound = folder.samples("out.wav");
    assert!(
        sound.len() == 24_000 && db(peak(&sound)) <= -1.0 && (lufs(&sound, 1) + 9.0).abs() < 0.05
    );

    folder.run("render in.wav same.wav --rate 32000 --bypass on").quietly();
    assert!(folder.samples("same.wav") == folder.samples("in.wav"));
    for wrong in ["44.1", "44100.5", "fast", "800k"] {
        folder.run(&format!("render in.wav new.wav --rate {wrong}")).says(2, &["such as 44100"]);
    }
}

#[test]
fn a_loop_joins_although_its_length_is_no_whole_number_of_new_frames() {
    let folder = Folder::new();
    for (frames, new_frames, is_retuned) in [(2006, 1843, false), (68, 62, true)] {
        // Eleven cycles, whatever the rate.
        folder.write_floats("in.wav", 1, 48_000, &tone(11.0, frames, frames as usize));
        let outcome = folder.run(&format!("render in.wav {COPY} --rate 44100 --loop")).succeeds();
        assert_eq!(
            outcome.stderr.contains("retuned by +13.2 cents"),
            is_retuned,
            "{}",
            outcome.stderr
        );
        assert!(
            error_db(&folder.samples("out.wav"), &tone(11.0, new_frames, new_frames as usize))
                < -125.0
        );
    }
}

/// The numbers, each in four bytes.
fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

#[test]
fn wavs_markers_loops_and_time_stamps_keep_their_times() {
    let folder = Folder::new();
    // `n` frames are a millisecond.
    let chunks = |n: u32| {
        let stamp = u64::from(n) * 80_000_000;
        let ixml = format!(
            "<BWFXML><SPEED><FILE_SAMPLE_RATE>{n}000</FILE_SAMPLE_RATE><DIGITIZER_SAMPLE_RATE>48000</DIGITIZER_SAMPLE_RATE></SPEED>\
             <BWF_TIME_REFERENCE_LOW>{}</BWF_TIME_REFERENCE_LOW><BWF_TIME_REFERENCE_HIGH>{}</BWF_TIME_REFERENCE_HIGH></BWFXML>",
            stamp as u32,
            stamp >> 32
        );
        let period = (1e6 / f64::from(n)).round() as u32;
        let data = u32::from_le_bytes(*b"data");
        [
            chunk(b"bext", &[&[0; 338][..], &stamp.to_le_bytes(), &[0; 256]].concat()),
            chunk(b"cue ", &words(&[2, 1, n, data, 0, 0, n, 2, 3 * n, data, 0, 0, 3 * n])),
            chunk(
                b"LIST",
                &[
                    &b"adtl"[..],
                    &chunk(b"labl", b"\x01\0\0\0Hi\0"),
                    &chunk(b"ltxt", &words(&[1, 2 * n, 0, 0, 0])),
                ]
                .concat(),
            ),
            chunk(
                b"smpl",
                &words(&[0, 0, period, 60, 0, 0, 0, 1, 0, 1, 0, 2 * n, 5 * n - 1, 0, 0]),
            ),
            chunk(b"cart", &[&[0; 684][..], b"SEC1", &words(&[4 * n]), &[0; 56]].concat()),
            chunk(b"iXML", ixml.as_bytes()),
            chunk(b"axml", format!("<audioTrackUID sampleRate=\"{n}000\"/>").as_bytes()),
        ]
    };
    let sound = [
        chunk(b"fmt ", &fmt(1, 1, 48_000, 16)),
        chunk(b"data", &[0; 480]),
        chunk(b"regn", &[1; 8]),
    ];
    folder.write("in.wav", wav(&[&sound[..], &chunks(48)].concat()));
    let piped = folder.run_with_input("render - piped.wav --rate 96000", folder.read("in.wav"));
    for (outcome, name) in
        [(folder.run("render in.wav out.wav --rate 96000"), "out.wav"), (piped.into(), "piped.wav")]
    {
        assert_eq!(outcome.stderr, format!("warning: {name}: not carried over: markers\n"));
        for chunk in chunks(96) {
            assert!(find(&folder.read(name), &chunk).is_some(), "{}", chunk[..4].escape_ascii());
        }
    }
}

#[test]
fn aiffs_markers_and_flacs_cue_sheet_and_loop_tags_keep_their_times() {
    let folder = Folder::new();
    folder.write_floats("in.wav", 1, 44_100, &[0.0; 1176]);
    folder.ffmpeg("-i in.wav in.aiff -metadata LOOPSTART=147 in.flac");
    let markers = |frame: u8| {
        [&b"\0\x02\0\x01\0\0\0\0\x02in\0\0\x02\0\0\0"[..], &[frame], b"\x03out"].concat()
    };
    folder.write("in.aiff", with_aiff_chunks(&folder.read("in.aiff"), &[(b"MARK", &markers(147))]));
    folder.run("render in.aiff out.aiff --rate 48000").quietly();
    assert!(find(&folder.read("out.aiff"), &markers(160)).is_some());

    // One track with one index, and the lead-out.
    let sheet = |lead_in: u64, is_cd: u8, index: u64, lead_out: u8| {
        let head = [&[0; 128][..], &lead_in.to_be_bytes(), &[is_cd << 7], &[0; 258], &[2]].concat();
        let track =
            [&[0; 8][..], &[1], &[0; 26], &[1], &index.to_be_bytes(), &[1, 0, 0, 0]].concat();
        [&head, &track, &(2 * index).to_be_bytes()[..], &[lead_out], &[0; 27]].concat()
    };
    folder
        .write("in.flac", with_flac_block(&folder.read("in.flac"), 5, &sheet(88_200, 1, 588, 170)));
    folder.run("render in.flac out.flac --rate 48000").quietly();
    for wanted in [&sheet(0, 0, 640, 255)[..], b"LOOPSTART=160"] {
        assert!(find(&folder.read("out.flac"), wanted).is_some());
    }
}
