//! What Detail gains and pays, beside plain clipping and ffmpeg's `alimiter`.

use crate::contenders::hard;
use crate::signals::Signal;
use anyhow::{Result, ensure};
use ebur128::{EbuR128, Mode};
use rampdrive_dsp::{Engine, Front};
use realfft::RealFftPlanner;
use std::f64::consts::TAU;
use std::ops::Range;
use std::process::Command;

const RATE: usize = 48_000;
const RECORDINGS: [&str; 4] =
    ["loop_breakbeat", "guit_e_fifths", "bass_hard_c", "drum_cymbal_open"];
const LOUDER_LU: f64 = 3.0;

/// From a driven signal to what is left of it under full scale, in time with it.
type Way = fn(&[f32]) -> Result<Vec<f32>>;
const WAYS: [Way; 3] = [|driven| clip(driven, 0.0), |driven| clip(driven, 100.0), limit];

pub fn print_errors() -> Result<()> {
    println!("\n| dB | plain | Detail 100 % | `alimiter` |\n|---|--:|--:|--:|");
    let cells = WAYS.map(|way| Ok(format!("{:.0}", sidebands_db(way)?)));
    print_row("sidebands", cells)?;
    for name in RECORDINGS {
        let Some(Signal([left, _])) = Signal::recording(name) else { continue };
        print_row(&format!("{name}: above, below 2 kHz"), WAYS.map(|way| errors(way, &left)))?;
    }
    Ok(())
}

fn print_row(name: &str, cells: [Result<String>; 3]) -> Result<()> {
    println!("| {name} | {} |", cells.into_iter().collect::<Result<Vec<_>>>()?.join(" | "));
    Ok(())
}

/// Around 7 kHz, which rides on 60 Hz. Together they are 3 dB over.
fn sidebands_db(way: Way) -> Result<f64> {
    let tone = |hz: f64, frame: usize| (TAU * hz * frame as f64 / RATE as f64).sin() as f32;
    let both = |frame| 0.8 * tone(60.0, frame) + 0.2 * tone(7000.0, frame);
    let output = way(&driven(&(0..3 * RATE).map(both).collect::<Vec<_>>(), 3.0))?;
    let [around, tone] = powers(&output[RATE..2 * RATE], [4000..10_000, 7000..7001])?;
    Ok(10.0 * (around / tone - 1.0).log10())
}

fn errors(way: Way, input: &[f32]) -> Result<String> {
    let (target, mut drive_db) = (loudness(input)? + LOUDER_LU, LOUDER_LU);
    for _ in 0..40 {
        let driven = driven(input, drive_db);
        let output = way(&driven)?;
        let miss = target - loudness(&output)?;
        if miss.abs() < 0.01 {
            let error: Vec<f32> = output.iter().zip(driven).map(|(y, x)| y - x).collect();
            let whole: f64 = powers(&output, [0..2000, 2000..RATE / 2])?.iter().sum();
            let [above, below] = powers(&error, [2000..20_000, 0..2000])?
                .map(|power| 10.0 * (power / whole).log10());
            return Ok(format!("{above:.0}, {below:.0}"));
        }
        drive_db += miss;
    }
    Ok("not reached".into())
}

fn clip(driven: &[f32], detail_percent: f32) -> Result<Vec<f32>> {
    let mut settings = hard(Front::X8, 8);
    (settings.drive_db, settings.detail_percent) = (0.0, detail_percent);
    let mut engine = Engine::new(RATE as f64, 1, &settings)?;
    let mut samples = [driven, &vec![0.0; engine.latency()]].concat();
    engine.process(&mut [&mut samples]);
    Ok(samples.split_off(engine.latency()))
}

/// With its own attack and release.
fn limit(driven: &[f32]) -> Result<Vec<f32>> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, driven.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())?;
    let output = Command::new("ffmpeg")
        .args("-v error -f f32le -ar 48000 -i".split(' '))
        .arg(file.path())
        .args("-af alimiter=level=false:latency=true -f f32le -".split(' '))
        .output()?;
    ensure!(output.stdout.len() == 4 * driven.len(), "ffmpeg's alimiter failed");
    Ok(output.stdout.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect())
}

fn driven(input: &[f32], db: f64) -> Vec<f32> {
    input.iter().map(|sample| sample * 10_f64.powf(db / 20.0) as f32).collect()
}

fn loudness(samples: &[f32]) -> Result<f64> {
    let mut meter = EbuR128::new(1, RATE as u32, Mode::I)?;
    meter.add_frames_f32(samples)?;
    Ok(meter.loudness_global()?)
}

fn powers<const N: usize>(samples: &[f32], bands_hz: [Range<usize>; N]) -> Result<[f64; N]> {
    let fft = RealFftPlanner::<f64>::new().plan_fft_forward(samples.len());
    let mut bins = fft.make_output_vec();
    fft.process(&mut samples.iter().map(|&x| x.into()).collect::<Vec<_>>(), &mut bins)?;
    let bin = |hz: usize| hz * samples.len() / RATE;
    Ok(bands_hz.map(|hz| bins[bin(hz.start)..bin(hz.end)].iter().map(|x| x.norm_sqr()).sum()))
}
