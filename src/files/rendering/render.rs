//! Files through the engine, each in time with its input.

use super::histogram::Histogram;
use super::levels::LevelMeter;
use super::options::{Ends, Options, Target};
use super::output::{InputSummary, Output};
use super::pipeline::Piece;
use super::programme::{Listener, Programme, Progress, warnings_of};
use super::report::Report;
use super::target::{self, Found};
use super::trial::{Loudness, try_out};
use crate::files::metadata::loop_from_start;
use crate::files::rate_change::RateChange;
use crate::files::reading::Reader;
use crate::files::spec::Spec;
use crate::files::standard_stream::is_standard_stream;
use crate::files::writing::{Destination, Heritage, Rounding, Writer, Written};
use anyhow::{Context, Result, ensure};
use rampdrive_dsp::{Guard, Phase, Settings};
use std::path::Path;

/// Nobody hears a smaller change of pitch.
const SLIGHT_CENTS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Track<'a> {
    pub input: &'a Path,
    pub destination: &'a Destination,
    /// Then it is not written, but still counts as a part of its programme or album.
    pub is_done: bool,
}

/// `progress` hears the share that is done, if that is known, and ends the render by failing.
pub fn render(
    input: &Path,
    destination: &Destination,
    settings: &Settings,
    options: Options,
    mut progress: impl FnMut(Option<f64>) -> Result<()>,
) -> Result<Report> {
    let track = Track { input, destination, is_done: false };
    let mut reports = render_programme(&[track], settings, options, None, &mut progress)?;
    reports.pop().context("there is nothing to render")
}

/// Renders the tracks as one sound and cuts it again. No file appears unless all are rendered.
///
/// What is `found` already stands in for the target. There is a report for each track that is written.
pub fn render_programme(
    tracks: &[Track],
    settings: &Settings,
    options: Options,
    mut found: Option<Found>,
    progress: Progress,
) -> Result<Vec<Report>> {
    tracks.iter().try_for_each(|track| track.destination.spare(track.input))?;
    let (inputs, destinations): (Vec<_>, Vec<_>) =
        tracks.iter().map(|track| (track.input, track.destination)).unzip();
    let mut programme = Programme::open(&inputs, options)?;

    let mut start = 0.0;
    if let (Some(target), None) = (options.target, found) {
        let new = target::find(
            target,
            &programme.name(),
            settings,
            progress,
            &mut |settings, progress| try_out(&mut programme, &destinations, settings, progress),
        )?;
        (found, start) = (Some(new), target::share_after(new.passes as f64));
    }
    let settings = found.unwrap_or_default().apply(*settings);
    let mut progress = |share: Option<f64>| progress(share.map(|s| start + (1.0 - start) * s));
    let results = write(&mut programme, tracks, &settings, options, &mut progress)?;

    let is_only_sample_peak =
        (settings.guard, settings.phase, settings.bypass) == (Guard::True, Phase::Minimum, false);
    let cents = programme.detuning_cents();
    let commit = |(mut written, mut report): (Written, Report)| {
        if let Some(warning) = found.and_then(|found| found.needless_clipping(&settings, &report)) {
            written.warn(warning);
        }
        if cents.abs() > SLIGHT_CENTS {
            written.warn(format!(
                "to loop in a whole number of frames, it is retuned by {cents:+.1} cents"
            ));
        }
        report.warnings.extend(written.commit()?);
        if is_only_sample_peak {
            let warning = "in minimum phase the guard holds the sample peak, not the true peak";
            report.warnings.push(warning.into());
        }
        Ok(Report { found, ..report })
    };
    results.into_iter().map(commit).collect()
}

/// The one setting that takes the tracks, each rendered alone, to a target as a whole.
pub fn find_for_album(
    tracks: &[Track],
    target: Target,
    settings: &Settings,
    options: Options,
    progress: Progress,
) -> Result<Found> {
    for Track { input, .. } in tracks {
        let is_pipe = input.exists() && !input.is_file();
        ensure!(!is_pipe, "{} is a pipe, and an album is read many times", input.display());
    }
    let name = format!("the album of {} files", tracks.len());
    target::find(target, &name, settings, progress, &mut |settings, progress| {
        let mut all = Loudness { before: Histogram::new(), after: Histogram::new() };
        for (index, track) in tracks.iter().enumerate() {
            let mut programme = Programme::open(&[track.input], options)?;
            let one = try_out(&mut programme, &[track.destination], settings, &mut |share| {
                progress(Some((index as f64 + share.unwrap_or(0.0)) / tracks.len() as f64))
            })?;
            all.before.merge(&one.before);
            all.after.merge(&one.after);
        }
        Ok(all)
    })
}

fn write(
    programme: &mut Programme,
    tracks: &[Track],
    settings: &Settings,
    options: Options,
    progress: Progress,
) -> Result<Vec<(Written, Report)>> {
    let mut engine = programme.engine(settings)?;
    let mut opener = Opener {
        tracks,
        options,
        rounding: engine.rounding(),
        true_peak_ceiling: engine.true_peak_ceiling(),
        before: LevelMeter::new(&programme.spec),
        loop_frames: None,
    };
    let (mut output, mut results) = (None::<Box<Output>>, Vec::new());
    programme.pass(&mut engine, &mut opener, progress, |piece| {
        match piece {
            Piece::Cue(Cue::Start(next)) => output = next,
            Piece::Sound(mut samples) => {
                output.iter_mut().try_for_each(|output| output.write(&mut samples))?
            }
            Piece::Cue(Cue::End(input)) => {
                results.extend(output.take().map(|output| output.finish(*input)).transpose()?)
            }
        }
        Ok(())
    })?;
    let last = results.last_mut().filter(|_| tracks.last().is_some_and(|track| !track.is_done));
    if let (Some(level), Some((written, _))) = (engine.cut_level, last) {
        written.warn(format!(
            "it is cut off at {:.0} dBFS, though its input ends in silence; --tail, or Ends in the app, lets it ring out",
            20.0 * level.log10()
        ));
    }
    Ok(results)
}

enum Cue {
    Start(Option<Box<Output>>),
    End(Box<InputSummary>),
}

/// Opens each track's output, and measures its input.
struct Opener<'a> {
    tracks: &'a [Track<'a>],
    options: Options,
    rounding: Rounding,
    true_peak_ceiling: Option<f64>,
    before: LevelMeter,
    /// Where the track's own loop ends, if it has one from its start.
    loop_frames: Option<u64>,
}

impl Listener for Opener<'_> {
    type Cue = Cue;

    fn start(&mut self, track: usize, reader: &mut Reader) -> Result<Cue> {
        let Track { input, destination, is_done } = self.tracks[track];
        let metadata = reader.take_metadata();
        (self.before, self.loop_frames) =
            (LevelMeter::new(&reader.spec), loop_from_start(&metadata));
        if is_done {
            return Ok(Cue::Start(None));
        }
        let rate = self.options.rate.unwrap_or(reader.spec.rate);
        let rate_change = RateChange::between(reader.spec.rate, rate);
        let frames = (reader.exact_frames().filter(|_| self.options.ends != Ends::Tail))
            .map(|frames| rate_change.map_or(frames, |change| change.frame(frames)));
        let has_time = self.options.keeps_times && input.is_file() && !is_standard_stream(input);
        let modified = has_time.then(|| input.metadata()?.modified()).transpose();
        let modified =
            modified.with_context(|| format!("cannot read the time of {}", reader.name))?;
        let heritage = Heritage { metadata, rate_change, modified };
        let writer = Writer::create(
            destination,
            Spec { rate, frames, ..reader.spec },
            self.rounding,
            heritage,
        )?;
        Ok(Cue::Start(Some(Box::new(Output::new(writer, self.true_peak_ceiling)))))
    }

    fn hear(&mut self, samples: &[f64]) {
        self.before.add(samples);
    }

    fn end(&mut self, reader: &mut Reader, bad_samples: u64) -> Cue {
        let late_metadata = reader.take_metadata();
        let loop_frames = self.loop_frames.or(loop_from_start(&late_metadata));
        Cue::End(Box::new(InputSummary {
            levels: self.before.finish(),
            warnings: warnings_of(reader, bad_samples),
            late_metadata,
            is_marked_as_loop: loop_frames >= Some(reader.position().max(1)),
        }))
    }
}
