//! `rampdrive render`: one file, or a batch on every core.

use super::batch::{self, Batch, Job};
use super::console::Progress;
use super::output_flags::{OutputFlags, check_is_free};
use super::report::Reporter;
use super::sound_flags::SoundFlags;
use super::workers::{Workers, say_error};
use super::{WrongUsage, interrupt, pattern};
use crate::files::{
    Container, Ends, Found, Options, Target, Track, find_for_album, is_standard_stream,
    render_programme,
};
use anyhow::{Context, Result, bail, ensure};
use clap::ArgGroup;
use rampdrive_dsp::Settings;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

const USAGE: &str = "rampdrive render [OPTIONS] IN OUT
       rampdrive render [OPTIONS] IN... --out-dir DIR";
const EXAMPLES: &str = "\
Examples:
  rampdrive render mix.wav master.flac --preset \"Master Clip\"
  rampdrive render drums.wav loud.wav --curve hard --drive 9 --ceiling -1 --format s16
  rampdrive render album --out-dir mastered --preset \"Master Clip\" --gapless --loudness -9
  rampdrive render mix96.wav cd.wav --preset \"Master Clip\" --rate 44100 --format s16
  rampdrive render library --out-dir even --type flac --loudness -14 --skip-existing
  rampdrive render stems/*.wav --out-dir driven --drive 12 --auto-gain on
  ffmpeg -i film.mkv -f wav - | rampdrive render - sound.wav --drive 6";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES, group = ArgGroup::new("target"))]
pub struct Args {
    /// IN and OUT, or with --out-dir only inputs. OUT ends in .wav, .aiff or .flac; `-` is standard
    /// input or output. An input may be a folder or a pattern
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Writes each input under its own name here, and a folder's files in their tree.
    /// Without --type, FLAC stays FLAC and the rest become WAV
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// The kind of file to write under --out-dir
    #[arg(long = "type", value_name = "TYPE", ignore_case = true, requires = "out_dir")]
    kind: Option<Container>,
    #[command(flatten)]
    workers: Workers,
    /// Resamples to this rate before the clipper, so that the ceiling holds in the result
    #[arg(long, value_name = "HZ", value_parser = parse_rate)]
    rate: Option<u32>,
    /// Finds the Drive that reaches this integrated loudness, and prints it. Where Drive's range
    /// ends, it goes on with Output
    #[arg(long, value_name = "LUFS", group = "target", allow_hyphen_values = true, value_parser = parse_lufs)]
    loudness: Option<f64>,
    /// Finds the Output that makes the result as loud as the input, and prints it
    #[arg(long = "match", group = "target")]
    matches_input: bool,
    /// The file is a loop: its end comes before its start
    #[arg(long = "loop")]
    is_loop: bool,
    /// Lets the sound ring out past the input's end
    #[arg(long, conflicts_with = "is_loop")]
    tail: bool,
    /// The inputs are one programme, in the order given
    #[arg(long)]
    gapless: bool,
    /// --loudness or --match finds one value for all the inputs, without joining them
    #[arg(long, requires = "target", conflicts_with = "gapless")]
    album: bool,
    /// Leaves an output that exists alone, so that a batch that was stopped can be finished
    #[arg(long, conflicts_with = "force")]
    skip_existing: bool,
    /// Gives each output its input's modification time
    #[arg(long)]
    keep_times: bool,
    /// Prints each file's report as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    sound: SoundFlags,
}

pub fn run(args: Args) -> Result<()> {
    let Batch { jobs, failures } = match (&args.files[..], &args.out_dir) {
        (inputs, Some(folder)) => batch::plan(inputs, folder, args.kind, &args.output)?,
        ([input, output], None) => {
            let destination = args.output.destination(output.clone())?;
            Batch { jobs: vec![Job { input: only_file(input)?, destination }], ..Batch::default() }
        }
        _ => bail!(WrongUsage("give IN and OUT, or any number of inputs and --out-dir DIR".into())),
    };
    failures.iter().for_each(say_error);
    ensure!(failures.is_empty() || !args.gapless, "the programme would not be whole");
    ensure!(failures.is_empty() || !args.album, "the album would not be whole");
    let ends = match (args.is_loop, args.tail) {
        (true, _) => Ends::Loop,
        (_, true) => Ends::Tail,
        _ => Ends::Cut,
    };
    let target =
        args.loudness.map(Target::Loudness).or(args.matches_input.then_some(Target::Match));
    let mut session = Session {
        settings: args.sound.settings()?,
        options: Options { target, ends, rate: args.rate, keeps_times: args.keep_times },
        found: None,
        reporter: Reporter { is_json: args.json, is_loop: args.is_loop },
        makes_folders: args.out_dir.is_some(),
        skips_existing: args.skip_existing,
    };
    interrupt::watch(Duration::ZERO, 1)?;
    if args.gapless || args.out_dir.is_none() {
        return session.run(&jobs, &Progress::new(1)?);
    }
    if let Some(target) = target.filter(|_| args.album) {
        let found = session.search_album(&jobs, target);
        session.found = found.inspect_err(|error| session.reporter.failure(&jobs, error))?;
    }
    let progress = Progress::new(jobs.len())?;
    args.workers.run(jobs.len(), failures.len(), &progress, |index| {
        session.run(&jobs[index..=index], &progress)
    })
}

fn only_file(name: &Path) -> Result<PathBuf> {
    match &pattern::expand(name)?[..] {
        [file] if !file.is_dir() || is_standard_stream(file) => Ok(file.clone()),
        _ => bail!(WrongUsage(format!(
            "{} is more than one file, so give --out-dir DIR",
            name.display()
        ))),
    }
}

/// What all the files of one command share.
struct Session {
    settings: Settings,
    options: Options,
    /// The album's setting.
    found: Option<Found>,
    reporter: Reporter,
    makes_folders: bool,
    skips_existing: bool,
}

impl Session {
    /// Renders `jobs` as one programme.
    fn run(&self, jobs: &[Job], progress: &Progress) -> Result<()> {
        let mut track = progress.tracker();
        let outcome = self.prepare(jobs).and_then(|tracks| {
            let reports = match tracks.iter().all(|track| track.is_done) {
                true => Vec::new(),
                false => render_programme(
                    &tracks,
                    &self.settings,
                    self.options,
                    self.found,
                    &mut |share| {
                        track(share);
                        Ok(())
                    },
                )?,
            };
            Ok((tracks, reports))
        });
        track(Some(1.0));
        progress.above(|| {
            let (tracks, reports) =
                outcome.inspect_err(|error| self.reporter.failure(jobs, error))?;
            let mut reports = reports.iter();
            jobs.iter().zip(tracks).try_for_each(|(job, track)| {
                match (!track.is_done).then(|| reports.next()).flatten() {
                    Some(report) => self.reporter.success(job, report),
                    None => self.reporter.skipped(job),
                }
            })
        })
    }

    /// The files that are done count too, so that the rest get the value that those got.
    fn search_album(&self, jobs: &[Job], target: Target) -> Result<Option<Found>> {
        let (tracks, progress) = (self.prepare(jobs)?, Progress::new(1)?);
        let mut track = progress.tracker();
        let search = || {
            find_for_album(&tracks, target, &self.settings, self.options, &mut |share| {
                track(share);
                Ok(())
            })
        };
        tracks.iter().any(|track| !track.is_done).then(search).transpose()
    }

    fn prepare<'a>(&self, jobs: &'a [Job]) -> Result<Vec<Track<'a>>> {
        let prepare = |Job { input, destination }: &'a Job| {
            destination.spare(input)?;
            let is_done = match check_is_free(destination) {
                Err(_) if self.skips_existing => true,
                free => free.map(|()| false)?,
            };
            if let Some(folder) = destination.path.parent().filter(|_| self.makes_folders) {
                fs::create_dir_all(folder)
                    .with_context(|| format!("cannot make {}", folder.display()))?;
            }
            Ok(Track { input, destination, is_done })
        };
        jobs.iter().map(prepare).collect()
    }
}

/// Takes 44100, 44.1k and 44,1 kHz alike.
fn parse_rate(text: &str) -> Result<u32> {
    let text = text.to_lowercase().replace(',', ".");
    let number = text.trim().trim_end_matches("hz");
    let (number, unit) = number.strip_suffix('k').map_or((number, 1.0), |number| (number, 1e3));
    let hz = number.trim().parse::<f64>().ok().map(|number| number * unit);
    let whole = hz.filter(|hz| (hz - hz.round()).abs() < 1e-6).map(|hz| hz.round() as u32);
    let (lowest, highest) = Options::RATES.into_inner();
    whole.filter(|hz| Options::RATES.contains(hz)).with_context(|| {
        format!("it takes whole numbers from {lowest} to {highest} Hz, such as 44100")
    })
}

/// Takes a unit and a decimal comma, as the parameters do.
fn parse_lufs(text: &str) -> Result<f64> {
    let number = text.to_lowercase().replace(',', ".").replace('\u{2212}', "-");
    let lufs = number.trim().trim_end_matches("lufs").trim().parse().ok();
    let (lowest, highest) = Target::LUFS.into_inner();
    lufs.filter(|lufs| Target::LUFS.contains(lufs))
        .with_context(|| format!("it takes {lowest} to {highest} LUFS, such as -9"))
}
