//! What the commands write to the terminal. A closed pipe is never a reason to panic.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use rampdrive_common::storage::printable;
use std::io::{self, ErrorKind, Write};

/// A bar's length for one file.
const STEPS: f64 = 1000.0;

/// One line to standard error.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Results, to standard output.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// One bar for a number of files. It shows only on a terminal, and clears itself.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(files: usize) -> Result<Self> {
        let style =
            ProgressStyle::with_template("{spinner} {wide_bar} {percent:>3} %, {eta} left")?;
        Ok(Self(ProgressBar::new(files as u64 * STEPS as u64).with_style(style)))
    }

    /// Something to call with the share of one file that is done.
    pub fn tracker(&self) -> impl FnMut(Option<f64>) {
        let mut shown = 0;
        move |share| {
            let steps = shown.max((share.unwrap_or(0.0) * STEPS) as u64);
            self.0.inc(steps - std::mem::replace(&mut shown, steps));
        }
    }

    /// Runs `write` with the bar out of the way.
    pub fn above<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.suspend(write)
    }
}
