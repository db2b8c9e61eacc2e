//! `rampdrive render`: one file, or a batch on every core.

use super::console::{self, Progress};
use super::output_flags::{OutputFlags, check_is_free};
use super::report::Reporter;
use super::sound_flags::SoundFlags;
use super::{WrongUsage, interrupt};
use crate::files::{Container, Destination, Options, Target, is_standard_stream, render_gapless};
use anyhow::{Context, Result, bail, ensure};
use rampdrive_dsp::Settings;
use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{fs, slice, thread};

const USAGE: &str = "rampdrive render [OPTIONS] IN OUT
       rampdrive render [OPTIONS] IN... --out-dir DIR";
const EXAMPLES: &str = "\
Examples:
  rampdrive render mix.wav master.flac --preset \"Master Clip\"
  rampdrive render drums.wav loud.wav --curve hard --drive 9 --ceiling -1 --format s16
  rampdrive render album --out-dir mastered --preset \"Master Clip\" --gapless --loudness -9
  rampdrive render stems/*.wav --out-dir driven --drive 12 --auto-gain on
  ffmpeg -i film.mkv -f wav - | rampdrive render - sound.wav --drive 6";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Args {
    /// IN and OUT, or with --out-dir only inputs. OUT ends in .wav or .flac; `-` is standard input
    /// or output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Writes each input under its own name here. FLAC stays FLAC, and the rest become WAV
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,
    /// How many files to render at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Finds the Drive that reaches this integrated loudness, and prints it
    #[arg(long, value_name = "LUFS", allow_hyphen_values = true, value_parser = parse_lufs)]
    loudness: Option<f64>,
    /// Finds the Output that makes the result as loud as the input, and prints it
    #[arg(long = "match", conflicts_with = "loudness")]
    matches_input: bool,
    /// The file is a loop: its end comes before its start
    #[arg(long = "loop")]
    is_loop: bool,
    /// The inputs are one programme, in the order given
    #[arg(long)]
    gapless: bool,
    /// Prints each file's report as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    sound: SoundFlags,
}

type Job<'a> = (&'a Path, Destination);

pub fn run(args: Args) -> Result<()> {
    let jobs = match (&args.files[..], &args.out_dir) {
        (inputs, Some(folder)) => plan_batch(inputs, folder, &args.output)?,
        ([input, output], None) => vec![(&**input, args.output.destination(output.clone())?)],
        _ => bail!(WrongUsage("give IN and OUT, or any number of inputs and --out-dir DIR".into())),
    };
    let matched = args.matches_input.then_some(Target::Match);
    let session = Session {
        settings: args.sound.settings()?,
        options: Options {
            target: args.loudness.map(Target::Loudness).or(matched),
            is_loop: args.is_loop,
        },
        reporter: Reporter { is_json: args.json },
        progress: Progress::new(if args.gapless { 1 } else { jobs.len() })?,
        makes_folders: args.out_dir.is_some(),
    };
    interrupt::watch(Duration::ZERO, 1)?;
    if args.gapless || args.out_dir.is_none() {
        return session.run(&jobs);
    }

    let workers = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)) {
            if let Err(error) = session.run(slice::from_ref(job)) {
                session.progress.above(|| console::say(&format!("error: {error:#}")));
                failed.fetch_add(1, Relaxed);
            }
        }
    };
    thread::scope(|scope| (0..workers.min(jobs.len())).for_each(|_| _ = scope.spawn(work)));
    let failed = failed.into_inner();
    ensure!(failed == 0, "{failed} of {} files failed", jobs.len());
    Ok(())
}

/// What all the files of one command share.
struct Session {
    settings: Settings,
    options: Options,
    reporter: Reporter,
    progress: Progress,
    makes_folders: bool,
}

impl Session {
    /// Renders `jobs` as one programme.
    fn run(&self, jobs: &[Job]) -> Result<()> {
        let tracks: Vec<_> = jobs.iter().map(|(input, output)| (&**input, output)).collect();
        let mut track = self.progress.tracker();
        let reports = jobs.iter().try_for_each(|job| self.prepare(job)).and_then(|()| {
            render_gapless(&tracks, &self.settings, self.options, |share| {
                track(share);
                Ok(())
            })
        });
        track(Some(1.0));
        self.progress.above(|| {
            let reports = reports.inspect_err(|error| {
                jobs.iter().for_each(|(input, output)| self.reporter.failure(input, output, error))
            })?;
            let mut pairs = jobs.iter().zip(&reports);
            pairs.try_for_each(|((input, output), report)| {
                self.reporter.success(input, output, report)
            })
        })
    }

    fn prepare(&self, (input, destination): &Job) -> Result<()> {
        destination.spare(input)?;
        check_is_free(destination)?;
        let Some(folder) = destination.path.parent().filter(|_| self.makes_folders) else {
            return Ok(());
        };
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))
    }
}

/// Takes a unit and a decimal comma, as the parameters do.
fn parse_lufs(text: &str) -> Result<f64> {
    let number = text.to_lowercase().replace(',', ".").replace('\u{2212}', "-");
    let lufs = number.trim().trim_end_matches("lufs").trim().parse().ok();
    let (lowest, highest) = Target::LUFS.into_inner();
    lufs.filter(|lufs| Target::LUFS.contains(lufs))
        .with_context(|| format!("it takes {lowest} to {highest} LUFS, such as -9"))
}

/// Names every output, and refuses before any work if one would land on another, or on an input.
fn plan_batch<'a>(
    inputs: &'a [PathBuf],
    folder: &Path,
    flags: &OutputFlags,
) -> Result<Vec<Job<'a>>> {
    let real_inputs: HashSet<PathBuf> = inputs.iter().flat_map(fs::canonicalize).collect();
    let mut claimed = HashMap::new();
    let plan = |input: &'a PathBuf| {
        let name = input.file_name().filter(|_| !is_standard_stream(input));
        let name = name.with_context(|| {
            WrongUsage(format!("{} has no name for --out-dir", input.display()))
        })?;
        let mut path = folder.join(name);
        if Container::of(&path)
            .is_none_or(|container| container == Container::Flac && flags.is_float())
        {
            path.set_extension("wav");
        }
        // Letter case is ignored, as macOS and Windows ignore it.
        if let Some(other) = claimed.insert(path.to_string_lossy().to_lowercase(), input) {
            bail!(
                "{} and {} would both become {}",
                other.display(),
                input.display(),
                path.display()
            );
        }
        let is_input = fs::canonicalize(&path).is_ok_and(|real| real_inputs.contains(&real));
        ensure!(!is_input, "cannot write {}: an input is never overwritten", path.display());
        Ok((&**input, flags.destination(path)?))
    };
    inputs.iter().map(plan).collect()
}
