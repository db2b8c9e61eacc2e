//! What Detail gains and pays, beside plain clipping and ffmpeg's `alimiter`.

use crate::contenders::hard;
use crate::signals::Signal;
use crate::treble;
use anyhow::{Result, ensure};
use rampdrive_dsp::{Engine, Front};
use std::process::Command;

const RATE: f64 = 48_000.0;
const RECORDINGS: [&str; 4] =
    ["loop_breakbeat", "guit_e_fifths", "bass_hard_c", "drum_cymbal_open"];

/// From a driven signal to what is left of it under full scale, in time with it.
type Way = fn(&[f32]) -> Result<Vec<f32>>;
const WAYS: [Way; 3] = [|driven| clip(driven, 0.0), |driven| clip(driven, 100.0), limit];

pub fn print_errors() -> Result<()> {
    println!("\n| dB | plain | Detail 100 % | `alimiter` |\n|---|--:|--:|--:|");
    let tones = treble::scaled(&treble::bass_and_treble(RATE), 3.0);
    let cells = WAYS.map(|way| Ok(format!("{:.0}", treble::sidebands_db(&way(&tones)?))));
    println!("| sidebands | {} |", cells.into_iter().collect::<Result<Vec<_>>>()?.join(" | "));
    for name in RECORDINGS {
        let Some(Signal([left, _])) = Signal::recording(name) else { continue };
        let cells = WAYS.map(|way| {
            let errors = treble::errors_db(&left, RATE, |x| way(x).expect("it ran on the tones"));
            errors.map_or("not reached".into(), |[above, below]| format!("{above:.0}, {below:.0}"))
        });
        println!("| {name}: above, below 2 kHz | {} |", cells.join(" | "));
    }
    Ok(())
}

fn clip(driven: &[f32], detail_percent: f32) -> Result<Vec<f32>> {
    let mut settings = hard(Front::X8, 8);
    (settings.drive_db, settings.detail_percent) = (0.0, detail_percent);
    let mut engine = Engine::new(RATE, 1, &settings)?;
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
