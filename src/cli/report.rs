//! What `render` says of each file, to people and to scripts.

use super::batch::Job;
use super::console;
use crate::files::{Depth, Destination, Levels, Report, is_standard_stream};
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

    /// Only scripts hear of it here: people read the error itself.
    pub fn failure(self, Job { input, destination }: &Job, error: &Error) {
        if self.is_json {
            let line = json_line(input, destination, json!({ "error": format!("{error:#}") }));
            _ = print_beside(destination, &line);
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
    object["input"] = input.to_string_lossy().into();
    object["output"] = destination.path.to_string_lossy().into();
    // JSON leaves DEL and the controls above it as they are, and a terminal may act on those.
    let spell = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    object.to_string().chars().map(spell).collect()
}

fn describe(report: &Report) -> Value {
    // What is not finite becomes null.
    let hundredths = |db: f64| (db * 100.0).round() / 100.0 + 0.0;
    let levels = |levels: &Levels| {
        json!({
            "peak_dbfs": hundredths(levels.peak_db),
            "true_peak_dbtp": hundredths(levels.true_peak_db),
            "loudness_lufs": hundredths(levels.loudness_lufs),
        })
    };
    let format = match report.spec.depth {
        Depth::Integer(bits) => format!("s{bits}"),
        Depth::F32 => "f32".into(),
        Depth::F64 => "f64".into(),
    };
    let mut object = json!({
        "rate": report.spec.rate,
        "channels": report.spec.channels,
        "frames": report.spec.frames,
        "format": format,
        "before": levels(&report.before),
        "after": levels(&report.after),
        "warnings": report.warnings,
    });
    if let Some(found) = report.found {
        object[format!("{}_db", found.target.parameter())] = hundredths(found.db.into()).into();
        object["passes"] = found.passes.into();
    }
    object
}
