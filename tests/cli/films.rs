//! A film's sound stays in time with its picture.

use crate::support::*;

const PICTURE: &str = "-f lavfi -i color=s=16x16:d=1";
const SOUND: &str = "-f lavfi -i aevalsrc=0.5*sin(n/9):s=48000:d=0.5";

/// The seconds at which the sound starts and stops, by turns.
fn edges(sound: &[f64]) -> Vec<f64> {
    let loud: Vec<usize> = (0..sound.len()).filter(|&frame| sound[frame].abs() > 0.25).collect();
    let runs = loud.chunk_by(|a, b| b - a < 200).flat_map(|run| [run[0], run[run.len() - 1]]);
    runs.map(|frame| frame as f64 / 48e3).collect()
}

#[test]
fn a_sound_that_starts_after_the_picture_keeps_its_place() {
    let folder = Folder::new();
    for (codec, name) in [
        ("flac", "a.mkv"),
        ("libopus", "b.mkv"),
        ("aac", "a.mp4"),
        ("alac", "b.mp4"),
        ("aac", "a.mov"),
    ] {
        folder.ffmpeg(&format!("{PICTURE} -itsoffset 0.3 {SOUND} -c:v mpeg4 -c:a {codec} {name}"));
        folder.run(&format!("render {name} {COPY}")).quietly();
        let edges = edges(&folder.samples("out.wav"));
        // Some versions of ffmpeg put Opus early by its delay, and read it back so.
        let start = match codec {
            "libopus" => {
                let ask = format!(
                    "-v error -select_streams a -show_entries frame=pts_time -of csv=p=0 {name}"
                );
                let times = String::from_utf8(folder.judge("ffprobe", &ask).stdout).unwrap();
                times.split([',', '\r', '\n']).next().unwrap().parse().unwrap()
            }
            _ => 0.3,
        };
        assert!(
            (edges[0] - start).abs().max((edges[1] - start - 0.5).abs()) < 0.002,
            "{name}: {edges:?}"
        );
    }
    // With no picture there is nothing to be late for.
    folder.ffmpeg(&format!("-itsoffset 9 {SOUND} -c:a flac alone.mka"));
    folder.run(&format!("render alone.mka {COPY}")).quietly();
    assert_eq!(folder.samples("out.wav").len(), 24_000);
}

#[test]
fn a_hole_in_the_time_stamps_becomes_silence_of_its_length() {
    let folder = Folder::new();
    for (codec, name, seconds) in [
        ("libopus", "a.webm", 0.5),
        ("libopus", "b.webm", 0.02),
        ("libvorbis", "c.webm", 0.5),
        ("flac", "a.mka", 0.03),
        ("aac", "a.m4a", 2.0),
    ] {
        let hole = format!("-af asetpts=PTS+gte(T\\,0.2)*{seconds}/TB");
        folder.ffmpeg(&format!("{SOUND} {hole} -c:a {codec} {name}"));
        folder.run(&format!("render {name} {COPY}")).says(0, &["gaps"]);
        let edges = edges(&folder.samples("out.wav"));
        let slack = if codec == "libvorbis" { 0.015 } else { 0.002 };
        assert!(edges.len() == 4 && edges[0] < slack, "{name}: {edges:?}");
        assert!((edges[3] - 0.5 - seconds).abs() < slack, "{name}: {edges:?}");
    }
}
