//! A render in the background. Dropping it cancels it, and leaves no file.

use crate::files::{Destination, Options, render};
use anyhow::{Result, anyhow, ensure};
use atomic_float::AtomicF32;
use rampdrive_common::storage::printable;
use rampdrive_dsp::Settings;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};

#[derive(Default)]
struct Progress {
    share: AtomicF32,
    is_cancelled: AtomicBool,
}

pub struct Export {
    progress: Arc<Progress>,
    thread: Option<JoinHandle<Result<String>>>,
}

impl Export {
    pub fn start(
        input: PathBuf,
        destination: Destination,
        settings: Settings,
        options: Options,
    ) -> Self {
        let progress = Arc::<Progress>::default();
        let shared = progress.clone();
        let thread = thread::spawn(move || {
            let report = render(&input, &destination, &settings, options, |share| {
                shared.share.store(share.unwrap_or(0.0) as f32, Relaxed);
                ensure!(!shared.is_cancelled.load(Relaxed), "cancelled");
                Ok(())
            })?;
            let lines =
                [destination.name(), report.describe_levels()].into_iter().chain(report.warnings);
            Ok(lines.map(|line| printable(&line)).collect::<Vec<_>>().join("\n\n"))
        });
        Self { progress, thread: Some(thread) }
    }

    pub fn share_done(&self) -> f32 {
        self.progress.share.load(Relaxed)
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// What to tell the user.
    pub fn finish(mut self) -> Result<String> {
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| Err(anyhow!("the export stopped on an internal fault")))
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}
