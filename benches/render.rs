//! `cargo bench --bench render`: whole renders against ffmpeg's plain `volume` filter.
//!
//! The rows take turns, so that their ratios hold on a machine whose speed drifts.

use anyhow::{Context, Result, ensure};
use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const RATE: usize = 48_000;
const SECONDS: usize = 180;
const ROUNDS: usize = 9;
const PROGRAM: &str = env!("CARGO_BIN_EXE_rampdrive");

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("mix.f32"), mix())?;
    let convert = "-v error -f f32le -ar 48000 -ac 2 -i mix.f32 -c:a pcm_s24le mix.wav -sample_fmt s32 mix.flac";
    time("ffmpeg", convert, folder.path())?;

    let rows = [("wav", "wav"), ("wav", "flac"), ("flac", "flac")];
    let mut best = rows.map(|_| [f64::INFINITY; 2]);
    for _ in 0..ROUNDS {
        for ((from, to), best) in rows.iter().zip(&mut best) {
            let codec = if *to == "wav" { "pcm_s24le" } else { "flac -sample_fmt s32" };
            let ours = format!("render mix.{from} ours.{to} --force --preset master-clip");
            let theirs =
                format!("-v error -y -i mix.{from} -af volume=-1dB -c:a {codec} theirs.{to}");
            best[0] = best[0].min(time(PROGRAM, &ours, folder.path())?);
            best[1] = best[1].min(time("ffmpeg", &theirs, folder.path())?);
        }
    }

    println!("{SECONDS} s of 24-bit stereo at 48 kHz, the best of {ROUNDS} runs each\n");
    println!("| files | \"Master Clip\", s | ffmpeg's `volume`, s | ratio |\n|---|--:|--:|--:|");
    for ((from, to), [ours, theirs]) in rows.iter().zip(best) {
        let files = format!("{} to {}", from.to_uppercase(), to.to_uppercase());
        println!("| {files} | {ours:.2} | {theirs:.2} | {:.1} |", ours / theirs);
    }
    Ok(())
}

/// Drums, bass, a chord and hiss, with peaks at full scale, so that the preset takes 3 dB off them.
fn mix() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut sample = |index: usize| {
        let (seconds, side) = ((index / 2) as f64 / RATE as f64, (index % 2) as f64);
        let tone = |hz: f64| (TAU * hz * seconds).sin();
        let hit = |period: f64, decay: f64| (-(seconds % period) / decay).exp();
        let noise =
            (0.01 + 0.3 * hit(1.0, 0.06) + 0.1 * hit(0.25, 0.02)) * (2.0 * random.f64() - 1.0);
        let chord = tone(220.0 + side) + tone(277.2 - side) + tone(329.6);
        0.5 * hit(0.5, 0.09) * tone(52.0) + 0.2 * tone(73.4) + 0.07 * chord + noise
    };
    let samples: Vec<f64> = (0..2 * SECONDS * RATE).map(&mut sample).collect();
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    samples.iter().flat_map(|sample| ((0.999 * sample / peak) as f32).to_le_bytes()).collect()
}

fn time(program: &str, arguments: &str, folder: &Path) -> Result<f64> {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    let start = Instant::now();
    let status = command.status().with_context(|| format!("cannot run {program}"))?;
    ensure!(status.success(), "{program} {arguments} failed");
    Ok(start.elapsed().as_secs_f64())
}
