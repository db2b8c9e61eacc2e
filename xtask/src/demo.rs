//! `cargo xtask demo`.

use crate::project::{self, Project, output};
use crate::{bundle, packages};
use anyhow::{Context, Result};
use std::f64::consts::TAU;
use std::path::Path;
use std::process::Command;

const CLIPPER: &str = "--curve hard --drive 12 --output -18";
const RENDERS: [(&str, &str); 2] = [
    ("no-oversampling.wav", "--front 1 --factor 1"),
    ("oversampled-64x.wav", "--front 8 --factor 8"),
];

pub fn run(project: &Project) -> Result<()> {
    packages::ensure(&[packages::BUILD, packages::WINDOW])?;
    bundle::release(project, false)?;
    let (folder, program) = (project.folder("demo")?, project.program());
    let sweep = folder.join("sweep.wav");
    write_sweep(&sweep)?;

    println!("\nA sine sweep, clipped hard at +12 dB and turned down for listening:");
    for (name, oversampling) in RENDERS {
        let flags = || CLIPPER.split(' ').chain(oversampling.split(' '));
        let path = folder.join(name);
        output(
            Command::new(&program).args(["render", "--force"]).args([&sweep, &path]).args(flags()),
        )?;
        let analysis = output(Command::new(&program).args(["analyze", "--json"]).args(flags()))?;
        let analysis: serde_json::Value = serde_json::from_str(&analysis)?;
        let alias_db = analysis["alias_db"].as_f64().context("the analysis has no alias_db")?;
        println!("  aliasing {alias_db:6.1} dB   {}", path.display());
    }
    println!(
        "The plugins are in {}; `cargo xtask install` installs them.",
        project.bundled().display()
    );

    let has_display = !cfg!(target_os = "linux")
        || std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty());
    if !has_display {
        println!("There is no display, so the app stays closed. It is {}", program.display());
        return Ok(());
    }
    println!("Opening the app. Click Demo to hear it.");
    project::run(&mut Command::new(program))
}

/// Six seconds at full scale, from 200 Hz to 15 kHz.
fn write_sweep(path: &Path) -> Result<()> {
    const RATE: u32 = 48_000;
    const SECONDS: u32 = 6;
    let format = hound::SampleFormat::Float;
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: format,
    };
    let mut writer = hound::WavWriter::create(path, spec)?;
    let growth = (15_000.0_f64 / 200.0).ln() / f64::from(SECONDS);
    for frame in 0..RATE * SECONDS {
        let time = f64::from(frame) / f64::from(RATE);
        let fade = (20.0 * time.min(f64::from(SECONDS) - time)).min(1.0);
        writer.write_sample(
            (fade * (TAU * 200.0 * (growth * time).exp_m1() / growth).sin()) as f32,
        )?;
    }
    Ok(writer.finalize()?)
}
