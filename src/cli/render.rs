//! `rampdrive render`: one file, or a batch on every core.

use super::batch::{self, Batch, Job};
use super::console::{self, Progress};
use super::output_flags::{OutputFlags, check_is_free};
use super::report::Reporter;
use super::sound_flags::SoundFlags;
use super::{WrongUsage, interrupt, pattern};
use crate::files::{Options, Target, is_standard_stream, render_gapless};
use anyhow::{Context, Result, bail, ensure};
use rampdrive_dsp::Settings;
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
    /// IN and OUT, or with --out-dir only inputs. OUT ends in .wav, .aiff or .flac; `-` is standard
    /// input or output. An input may be a folder or a pattern
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Writes each input under its own name here, and a folder's files in their tree.
    /// FLAC stays FLAC, and the rest become WAV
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

pub fn run(args: Args) -> Result<()> {
    let Batch { jobs, failures } = match (&args.files[..], &args.out_dir) {
        (inputs, Some(folder)) => batch::plan(inputs, folder, &args.output)?,
        ([input, output], None) => {
            let destination = args.output.destination(output.clone())?;
            Batch { jobs: vec![Job { input: only_file(input)?, destination }], ..Batch::default() }
        }
        _ => bail!(WrongUsage("give IN and OUT, or any number of inputs and --out-dir DIR".into())),
    };
    failures.iter().for_each(|error| console::say(&format!("error: {error:#}")));
    ensure!(failures.is_empty() || !args.gapless, "the programme would not be whole");
    let matched = args.matches_input.then_some(Target::Match);
    let session = Session {
        settings: args.sound.settings()?,
        options: Options {
            target: args.loudness.map(Target::Loudness).or(matched),
            is_loop: args.is_loop,
        },
        reporter: Reporter { is_json: args.json, is_loop: args.is_loop },
        progress: Progress::new(if args.gapless { 1 } else { jobs.len() })?,
        makes_folders: args.out_dir.is_some(),
    };
    interrupt::watch(Duration::ZERO, 1)?;
    if args.gapless || args.out_dir.is_none() {
        return session.run(&jobs);
    }

    let workers = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, failed) = (AtomicUsize::new(0), AtomicUsize::new(failures.len()));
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
    ensure!(failed == 0, "{failed} of {} files failed", jobs.len() + failures.len());
    Ok(())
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
    reporter: Reporter,
    progress: Progress,
    makes_folders: bool,
}

impl Session {
    /// Renders `jobs` as one programme.
    fn run(&self, jobs: &[Job]) -> Result<()> {
        let tracks: Vec<_> = jobs.iter().map(|job| (&*job.input, &job.destination)).collect();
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
                jobs.iter().for_each(|job| self.reporter.failure(job, error))
            })?;
            let mut pairs = jobs.iter().zip(&reports);
            pairs.try_for_each(|(job, report)| self.reporter.success(job, report))
        })
    }

    fn prepare(&self, Job { input, destination }: &Job) -> Result<()> {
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
