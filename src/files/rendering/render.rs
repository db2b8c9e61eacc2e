//! A file through the engine, block by block. The result has the input's length and timing.

use super::file_engine::FileEngine;
use super::levels::{LevelMeter, Levels};
use crate::files::reading::Reader;
use crate::files::writing::{Destination, Rounding, Writer};
use anyhow::Result;
use rampdrive_dsp::{Guard, Phase, Settings};
use std::path::Path;

pub struct Report {
    before: Levels,
    after: Levels,
    pub warnings: Vec<String>,
}

impl Report {
    pub fn describe_levels(&self) -> String {
        let change = |level: fn(&Levels) -> f64| {
            let [before, after] = [&self.before, &self.after].map(|levels| match level(levels) {
                db if db.is_finite() => format!("{:.1}", (db * 10.0).round() / 10.0 + 0.0),
                _ => "-inf".into(),
            });
            format!("{before} -> {after}")
        };
        format!(
            "peak {} dBFS, true peak {} dBTP, loudness {} LUFS",
            change(|levels| levels.peak_db),
            change(|levels| levels.true_peak_db),
            change(|levels| levels.loudness_lufs),
        )
    }
}

/// `progress` hears the share that is done, if that is known, and ends the render by failing.
pub fn render(
    input: &Path,
    destination: &Destination,
    settings: &Settings,
    mut progress: impl FnMut(Option<f64>) -> Result<()>,
) -> Result<Report> {
    destination.spare(input)?;
    let mut reader = Reader::open(input)?;
    let spec = reader.spec;
    let is_guarded = settings.guard != Guard::Off && !settings.bypass;
    let ceiling = if is_guarded { 10_f64.powf(f64::from(settings.ceiling_db) / 20.0) } else { 1.0 };
    let rounding = Rounding { ceiling, dither: true };
    let mut writer = Writer::create(destination, spec, rounding, &reader.take_chunks())?;
    let mut engine = FileEngine::new(&spec, settings)?;
    let (mut before, mut after) = (LevelMeter::new(&spec)?, LevelMeter::new(&spec)?);
    let mut pass_on = |samples: &mut Vec<f64>| {
        engine.process(samples)?;
        writer.write(samples)?;
        after.add(samples)
    };

    let (mut samples, mut bad_samples) = (Vec::new(), 0_u64);
    while let Some(block) = reader.next_block()? {
        samples.clear();
        samples.extend(block.iter().map(|&sample| {
            bad_samples += u64::from(!sample.is_finite());
            if sample.is_finite() { sample } else { 0.0 }
        }));
        before.add(&samples)?;
        pass_on(&mut samples)?;
        progress(reader.share_read())?;
    }
    samples.clear();
    pass_on(&mut samples)?;

    let mut warnings = reader.warnings();
    if bad_samples > 0 {
        warnings
            .push(format!("{} has {bad_samples} NaN or infinite samples, now silent", reader.name));
    }
    if is_guarded && (settings.guard, settings.phase) == (Guard::True, Phase::Minimum) {
        warnings.push("in minimum phase the guard holds the sample peak, not the true peak".into());
    }
    warnings.extend(writer.finish(&reader.take_chunks())?);
    Ok(Report { before: before.levels()?, after: after.levels()?, warnings })
}
