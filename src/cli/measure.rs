//! `rampdrive measure`: the levels of files, with nothing written.

use super::console::{self, Progress};
use super::inputs::{Inputs, gather};
use super::json;
use super::workers::{Workers, say_error};
use crate::files::{Levels, Measurement, measure};
use anyhow::Result;
use rampdrive_common::storage::printable;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

const EXAMPLES: &str = "\
Examples:
  rampdrive measure master.flac
  rampdrive measure library --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Sound files, folders or patterns; `-` is standard input
    #[arg(required = true, value_name = "IN")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    workers: Workers,
    /// Prints each file's levels as one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let Inputs { files, failures } = gather(&args.files, None)?;
    failures.iter().for_each(say_error);
    let (progress, queue) = (Progress::new(files.len())?, Mutex::new(Queue::default()));
    args.workers.run(files.len(), failures.len(), &progress, |index| {
        let (input, mut track) = (&files[index].path, progress.tracker());
        let outcome = measure(input, &mut track);
        track(Some(1.0));
        let line = match (&outcome, args.json) {
            (Ok(measurement), true) => Some(json_line(input, measurement)),
            (Ok(measurement), false) => Some(text_line(measurement)),
            (Err(error), is_json) => is_json.then(|| json::line(input, json::failure(error))),
        };
        progress.above(|| {
            let warnings = outcome.iter().flat_map(|measurement| &measurement.warnings);
            warnings.for_each(|warning| console::say(&format!("warning: {warning}")));
            queue.lock().unwrap_or_else(PoisonError::into_inner).print(index, line)
        })?;
        outcome.map(drop)
    })
}

/// Prints the files' lines in their order, whichever is measured first.
#[derive(Default)]
struct Queue {
    next: usize,
    waiting: BTreeMap<usize, Option<String>>,
}

impl Queue {
    fn print(&mut self, index: usize, line: Option<String>) -> Result<()> {
        self.waiting.insert(index, line);
        while let Some(line) = self.waiting.remove(&self.next) {
            self.next += 1;
            line.iter().try_for_each(|line| console::print(line))?;
        }
        Ok(())
    }
}

fn text_line(Measurement { name, levels, .. }: &Measurement) -> String {
    let range = levels.loudness_range_lu.map(|lu| format!(", loudness range {lu:.1} LU"));
    printable(&format!("{name}: {}{}", Levels::describe(&[*levels]), range.unwrap_or_default()))
}

fn json_line(input: &Path, Measurement { spec, levels, warnings, .. }: &Measurement) -> String {
    let mut object = json::levels(levels);
    object["loudness_range_lu"] = levels.loudness_range_lu.map(json::hundredths).into();
    object["warnings"] = warnings.clone().into();
    json::add_shape(&mut object, spec);
    json::line(input, object)
}
