//! Ctrl-C, and the other ways in which the system asks a program to stop.

use super::console;
use crate::storage::staged;
use anyhow::Result;
use signal_hook::consts::TERM_SIGNALS;
use signal_hook::flag;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

/// Returns a flag that a signal sets. If the program is still there `grace` later, its unfinished
/// files are removed and it exits with `code`.
pub fn watch(grace: Duration, code: i32) -> Result<Arc<AtomicBool>> {
    let is_asked = Arc::<AtomicBool>::default();
    for &signal in TERM_SIGNALS {
        flag::register(signal, is_asked.clone())?;
    }
    // Caught, a file size limit is an error like a full disk. Else it kills and leaves half a file.
    #[cfg(unix)]
    flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;

    let watched = is_asked.clone();
    thread::spawn(move || {
        while !watched.load(Relaxed) {
            thread::sleep(Duration::from_millis(25));
        }
        thread::sleep(grace);
        console::say("interrupted");
        staged::abandon_all_and_exit(code);
    });
    Ok(is_asked)
}
