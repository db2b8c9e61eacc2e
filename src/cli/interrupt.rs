//! Ctrl-C, a closed terminal, and the other ways in which the system asks a program to stop.

use super::console;
use anyhow::Result;
use rampdrive_common::storage::staged;
use signal_hook::consts::TERM_SIGNALS;
#[cfg(unix)]
use signal_hook::consts::{SIGHUP, SIGXFSZ};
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
    #[cfg(unix)]
    if !is_ignored(SIGHUP) {
        flag::register(SIGHUP, is_asked.clone())?;
    }
    // Caught, a file size limit is an error like a full disk. Else it kills and leaves half a file.
    #[cfg(unix)]
    flag::register(SIGXFSZ, Arc::default())?;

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

/// `nohup` asks a program to outlive its terminal in this way, and a handler would undo that.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: All zeros are a valid `sigaction`, and with no new action the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
