//! `rampdrive render`: one file, or a batch on every core.

use super::console::{self, Progress};
use super::output_flags::{OutputFlags, check_is_free};
use super::sound_flags::SoundFlags;
use super::{WrongUsage, interrupt};
use crate::files::{Container, Destination, Report, is_standard_stream, render};
use crate::storage::printable;
use anyhow::{Context, Result, bail, ensure};
use rampdrive_dsp::Settings;
use std::collections::{HashMap, HashSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{fs, thread};

const USAGE: &str = "rampdrive render [OPTIONS] IN OUT
       rampdrive render [OPTIONS] IN... --out-dir DIR";
const EXAMPLES: &str = "\
Examples:
  rampdrive render mix.wav master.flac --preset \"Master Clip\"
  rampdrive render drums.wav loud.wav --curve hard --drive 9 --ceiling -1 --format s16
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
    let settings = args.sound.settings()?;
    interrupt::watch(Duration::ZERO, 1)?;
    let progress = Progress::new(jobs.len())?;
    let Some(folder) = &args.out_dir else { return run_job(&jobs[0], &settings, &progress) };

    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let workers = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let work = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Relaxed)) {
            if let Err(error) = run_job(job, &settings, &progress) {
                progress.above(|| console::say(&format!("error: {error:#}")));
                failed.fetch_add(1, Relaxed);
            }
        }
    };
    thread::scope(|scope| (0..workers.min(jobs.len())).for_each(|_| _ = scope.spawn(work)));
    let failed = failed.into_inner();
    ensure!(failed == 0, "{failed} of {} files failed", jobs.len());
    Ok(())
}

fn run_job((input, destination): &Job, settings: &Settings, progress: &Progress) -> Result<()> {
    let mut track = progress.tracker();
    let report =
        destination.spare(input).and_then(|()| check_is_free(destination)).and_then(|()| {
            render(input, destination, settings, |share| {
                track(share);
                Ok(())
            })
        });
    track(Some(1.0));
    progress.above(|| tell(&report?, destination))
}

fn tell(report: &Report, destination: &Destination) -> Result<()> {
    report.warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
    let line = format!("{}: {}", destination.name(), report.describe_levels());
    if is_standard_stream(&destination.path) {
        console::say(&line);
        return Ok(());
    }
    console::print(&printable(&line))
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
