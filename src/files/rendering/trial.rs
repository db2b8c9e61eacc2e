//! Renders that write nothing, to find the setting that reaches a loudness.

use super::file_engine::FileEngine;
use super::loudness::LoudnessMeter;
use super::options::Target;
use super::pipeline::{self, Piece};
use super::programme::{Listener, Programme, Progress};
use super::report::Found;
use crate::files::reading::Reader;
use crate::files::writing::{Destination, Quantizer, Rounding};
use anyhow::{Result, ensure};
use rampdrive_common::analysis::search;
use rampdrive_dsp::Settings;

const PROMISED_LU: f64 = 0.1;
/// What a result under the meter's gate counts as.
const SILENT_LUFS: f64 = -80.0;

/// The share of a whole render's progress that so many trials stand for, not knowing their number.
pub fn share_after(trials: f64) -> f64 {
    1.0 - 0.75_f64.powf(trials)
}

pub fn find(
    target: Target,
    programme: &mut Programme,
    destinations: &[&Destination],
    settings: &Settings,
    progress: Progress,
) -> Result<Found> {
    let (name, mut settings, mut done) = (programme.name(), *settings, 0.0);
    let mut wanted_lufs = if let Target::Loudness(lufs) = target { Some(lufs) } else { None };
    let start_db = *target.setting(&mut settings);
    let (nearest, passes) = search::nearest(target.range_db(), start_db, |db| {
        *target.setting(&mut settings) = db;
        let mut progress = |share: Option<f64>| progress(share.map(|s| share_after(done + s)));
        let [before, after] = try_out(programme, destinations, &settings, &mut progress)?;
        ensure!(
            before.is_finite() || after.is_finite() && target != Target::Match,
            "{name} has no loudness to measure: it is silent, under 0.4 s long or below 8 kHz"
        );
        done += 1.0;
        anyhow::Ok(after.max(SILENT_LUFS) - *wanted_lufs.get_or_insert(before))
    })?;

    let (wanted_lufs, parameter) = (wanted_lufs.unwrap_or_default(), target.parameter());
    ensure!(
        nearest.miss_lu.abs() <= PROMISED_LU,
        "no {parameter} takes {name} to {wanted_lufs:.1} LUFS: the nearest is {:.1} LUFS, at {parameter} {:.2} dB",
        wanted_lufs + nearest.miss_lu,
        nearest.db,
    );
    Ok(Found { target, db: nearest.db as f32, passes })
}

/// The whole programme's loudness before and after, as the files would hold it.
fn try_out(
    programme: &mut Programme,
    destinations: &[&Destination],
    settings: &Settings,
    progress: Progress,
) -> Result<[f64; 2]> {
    let engine = FileEngine::new(&programme.spec, settings)?;
    let mut after = LoudnessMeter::new(&programme.spec);
    let before = LoudnessMeter::new(&programme.spec);
    let mut trial = Trial { destinations, rounding: engine.rounding(), before };
    let mut track = None;
    let feed = programme.pass(&engine, &mut trial, progress);
    pipeline::run(engine, feed, |piece| {
        match (piece, &mut track) {
            (Piece::Cue(next), _) => track = next,
            (Piece::Sound(mut samples), Some(Track { quantizer })) => {
                quantizer.iter_mut().for_each(|quantizer| _ = quantizer.quantize(&mut samples));
                after.add(&samples);
            }
            (Piece::Sound(_), None) => {}
        }
        Ok(())
    })?;
    Ok([trial.before.lufs(), after.lufs()])
}

struct Trial<'a> {
    destinations: &'a [&'a Destination],
    rounding: Rounding,
    before: LoudnessMeter,
}

struct Track {
    /// An integer format clips what passes full scale, which costs loudness.
    quantizer: Option<Quantizer>,
}

impl Listener for Trial<'_> {
    type Cue = Option<Track>;

    fn start(&mut self, track: usize, reader: &mut Reader) -> Result<Self::Cue> {
        let depth = self.destinations[track].depth_for(reader.spec.depth)?;
        Ok(Some(Track { quantizer: Quantizer::new(depth, self.rounding) }))
    }

    fn hear(&mut self, samples: &[f64]) {
        self.before.add(samples);
    }

    fn end(&mut self, _: &mut Reader, _: u64) -> Self::Cue {
        None
    }
}
