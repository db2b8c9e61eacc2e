//! Files through the engine. Each result has its input's length and timing.

use super::file_engine::FileEngine;
use super::levels::{LevelMeter, Levels};
use super::options::Options;
use super::pipeline::{self, Piece};
use super::programme::{Listener, Programme, Progress};
use super::report::Report;
use super::trial;
use crate::files::metadata::{Metadata, loop_from_start};
use crate::files::reading::Reader;
use crate::files::spec::Spec;
use crate::files::writing::{Destination, Rounding, Writer, Written};
use anyhow::Result;
use rampdrive_dsp::{Guard, Phase, Settings};
use std::path::Path;

/// `progress` hears the share that is done, if that is known, and ends the render by failing.
pub fn render(
    input: &Path,
    destination: &Destination,
    settings: &Settings,
    options: Options,
    progress: impl FnMut(Option<f64>) -> Result<()>,
) -> Result<Report> {
    Ok(render_gapless(&[(input, destination)], settings, options, progress)?.remove(0))
}

/// Renders the tracks as one sound and cuts it again. No file appears unless all are rendered.
pub fn render_gapless(
    tracks: &[(&Path, &Destination)],
    settings: &Settings,
    options: Options,
    mut progress: impl FnMut(Option<f64>) -> Result<()>,
) -> Result<Vec<Report>> {
    tracks.iter().try_for_each(|(input, destination)| destination.spare(input))?;
    let (inputs, destinations): (Vec<_>, Vec<_>) = tracks.iter().copied().unzip();
    let mut programme = Programme::open(&inputs, options.is_loop, options.target.is_some())?;

    let (mut settings, mut found, mut start) = (*settings, None, 0.0);
    if let Some(target) = options.target {
        let setting = trial::find(target, &mut programme, &destinations, &settings, &mut progress)?;
        *target.setting(&mut settings) = setting.db;
        (found, start) = (Some(setting), trial::share_after(setting.passes as f64));
    }
    let mut progress = |share: Option<f64>| progress(share.map(|s| start + (1.0 - start) * s));
    let results = write(&mut programme, &destinations, &settings, &mut progress)?;

    let is_only_sample_peak =
        (settings.guard, settings.phase, settings.bypass) == (Guard::True, Phase::Minimum, false);
    let commit = |(written, mut report): (Written, Report)| {
        report.warnings.extend(written.commit()?);
        if is_only_sample_peak {
            let warning = "in minimum phase the guard holds the sample peak, not the true peak";
            report.warnings.push(warning.into());
        }
        Ok(Report { found, ..report })
    };
    results.into_iter().map(commit).collect()
}

fn write(
    programme: &mut Programme,
    destinations: &[&Destination],
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<(Written, Report)>> {
    let engine = FileEngine::new(&programme.spec, settings)?;
    let before = LevelMeter::new(&programme.spec);
    let mut tracks =
        Tracks { destinations, rounding: engine.rounding(), before, loop_frames: None };
    let (mut output, mut results) = (None::<Box<Output>>, Vec::new());
    let feed = programme.pass(&engine, &mut tracks, progress);
    pipeline::run(engine, feed, |piece| {
        match piece {
            Piece::Cue(Cue::Start(next)) => output = Some(next),
            Piece::Sound(mut samples) => {
                output.iter_mut().try_for_each(|output| output.write(&mut samples))?
            }
            Piece::Cue(Cue::End(input)) => {
                results.extend(output.take().map(|output| output.finish(*input)).transpose()?)
            }
        }
        Ok(())
    })?;
    Ok(results)
}

enum Cue {
    Start(Box<Output>),
    End(Box<InputSummary>),
}

/// What is known of an input once all of it is read.
struct InputSummary {
    frames: u64,
    levels: Levels,
    warnings: Vec<String>,
    late_metadata: Metadata,
    is_marked_as_loop: bool,
}

struct Output {
    writer: Writer,
    meter: LevelMeter,
}

impl Output {
    fn write(&mut self, samples: &mut [f64]) -> Result<()> {
        self.writer.write(samples)?;
        self.meter.add(samples);
        Ok(())
    }

    fn finish(mut self, input: InputSummary) -> Result<(Written, Report)> {
        let report = Report {
            spec: Spec { frames: Some(input.frames), ..self.writer.spec },
            before: input.levels,
            after: self.meter.finish(),
            found: None,
            is_marked_as_loop: input.is_marked_as_loop,
            warnings: input.warnings,
        };
        Ok((self.writer.finish(input.late_metadata)?, report))
    }
}

struct Tracks<'a> {
    destinations: &'a [&'a Destination],
    rounding: Rounding,
    before: LevelMeter,
    /// Where the track's own loop ends, if it has one from its start.
    loop_frames: Option<u64>,
}

impl Listener for Tracks<'_> {
    type Cue = Cue;

    fn start(&mut self, track: usize, reader: &mut Reader) -> Result<Cue> {
        let (destination, spec) =
            (self.destinations[track], Spec { frames: reader.exact_frames(), ..reader.spec });
        let metadata = reader.take_metadata();
        self.loop_frames = loop_from_start(&metadata);
        let writer = Writer::create(destination, spec, self.rounding, metadata)?;
        self.before = LevelMeter::new(&spec);
        Ok(Cue::Start(Box::new(Output { writer, meter: LevelMeter::new(&spec) })))
    }

    fn hear(&mut self, samples: &[f64]) {
        self.before.add(samples);
    }

    fn end(&mut self, reader: &mut Reader, bad_samples: u64) -> Cue {
        let mut warnings = reader.warnings();
        if bad_samples > 0 {
            let name = &reader.name;
            warnings.push(format!("{name} has {bad_samples} NaN or infinite samples, now silent"));
        }
        let late_metadata = reader.take_metadata();
        let loop_frames = self.loop_frames.or(loop_from_start(&late_metadata));
        Cue::End(Box::new(InputSummary {
            frames: reader.position(),
            levels: self.before.finish(),
            warnings,
            late_metadata,
            is_marked_as_loop: loop_frames >= Some(reader.position().max(1)),
        }))
    }
}
