//! What `render` says of each file, to people and to scripts.

use super::batch::Job;
use super::{console, json};
use crate::files::{Destination, Report, is_standard_stream};
use anyhow::{Error, Result};
use rampdrive_common::storage::printable;
use serde_json::{Value, json};
use std::path::Path;

#[derive(Clone, Copy)]
pub struct Reporter {
    pub is_json: bool,
    pub is_loop: bool,
}

impl Reporter {
    pub fn success(self, Job { input, destination }: &Job, report: &Report) -> Result<()> {
        report.warnings.iter().for_each(|warning| console::say(&format!("warning: {warning}")));
        if report.is_marked_as_loop && !self.is_loop {
            let name = input.display();
            console::say(&format!(
                "hint: {name} is marked as a loop; --loop joins its ends without a click"
            ));
        }
        let line = match self.is_json {
            true => json_line(input, destination, describe(report)),
            false => printable(&format!("{}: {}", destination.name(), report.describe_levels())),
        };
        print_beside(destination, &line)
    }

    pub fn skipped(self, Job { input, destination }: &Job) -> Result<()> {
        console::print(&match self.is_json {
            true => json_line(input, destination, json!({ "skipped": true })),
            false => printable(&format!("{}: skipped, as it exists", destination.name())),
        })
    }

    /// Only scripts hear of it here: people read the error itself.
    pub fn failure(self, jobs: &[Job], error: &Error) {
        for Job { input, destination } in jobs.iter().filter(|_| self.is_json) {
            _ = print_beside(destination, &json_line(input, destination, json::failure(error)));
        }
    }
}

/// To standard output, unless the sound goes there.
fn print_beside(destination: &Destination, line: &str) -> Result<()> {
    if is_standard_stream(&destination.path) {
        console::say(line);
        return Ok(());
    }
    console::print(line)
}

fn json_line(input: &Path, destination: &Destination, mut object: Value) -> String {
    object["output"] = destination.path.to_string_lossy().into();
    json::line(input, object)
}

fn describe(report: &Report) -> Value {
    let mut object = json!({
        "before": json::levels(&report.before),
        "after": json::levels(&report.after),
        "warnings": report.warnings,
    });
    json::add_shape(&mut object, &report.spec);
    if let Some(found) = report.found {
        found
            .values()
            .for_each(|(id, db)| object[format!("{id}_db")] = json::hundredths(db.into()));
        object["passes"] = found.passes.into();
    }
    object
}
