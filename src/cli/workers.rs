//! Many files on every core, going on past those that fail.

use super::console::{self, Progress};
use anyhow::{Error, Result, ensure};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

#[derive(clap::Args)]
pub struct Workers {
    /// How many files to work on at once [default: one per core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Workers {
    /// Calls `work` with each number below `files`. `failed` files never got that far.
    pub fn run(
        &self,
        files: usize,
        failed: usize,
        progress: &Progress,
        work: impl Fn(usize) -> Result<()> + Sync,
    ) -> Result<()> {
        let count = self.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let (next, all, failed) = (AtomicUsize::new(0), files + failed, AtomicUsize::new(failed));
        let work_on = || {
            while let index = next.fetch_add(1, Relaxed)
                && index < files
            {
                if let Err(error) = work(index) {
                    progress.above(|| say_error(&error));
                    failed.fetch_add(1, Relaxed);
                }
            }
        };
        thread::scope(|scope| (0..count.min(files)).for_each(|_| _ = scope.spawn(work_on)));
        let failed = failed.into_inner();
        ensure!(failed == 0, "{failed} of {all} files failed");
        Ok(())
    }
}

pub fn say_error(error: &Error) {
    console::say(&format!("error: {error:#}"));
}
