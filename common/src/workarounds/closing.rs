//! Makes closing a window safe. On X11 it has a thread of its own, and when it is dropped:
//!
//! - baseview may leave that thread running. A host that then quits or unloads the plugin would
//!   pull OpenGL from under it, and crash.
//! - If that thread's loop has not begun, it misses the signal to stop, and the host waits for ever.
//! - If that thread has panicked, baseview panics again, on the host's.

use nice_plug_egui::baseview::Window;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// A thread that is stuck must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// Made on the host's thread, and handed to the window.
pub struct Lifeline {
    host_thread: ThreadId,
    /// For the system's entry of the window's thread, where there is one.
    sender: Sender<PathBuf>,
}

/// Dropping it closes the window, and waits until the [`Lifeline`] is gone.
pub struct SafeWindow {
    window: Option<Window>,
    thread_end: Receiver<PathBuf>,
}

impl SafeWindow {
    pub fn create<E>(create: impl FnOnce(Lifeline) -> Result<Window, E>) -> Result<Self, E> {
        #[cfg(target_os = "linux")]
        super::unloading::keep_egl_loaded();
        let (sender, thread_end) = mpsc::channel();
        let mut this = Self { window: None, thread_end };
        this.window = Some(create(Lifeline { host_thread: thread::current().id(), sender })?);
        // The window is not shown yet, so this does nothing but wait for an answer from its loop.
        #[cfg(target_os = "linux")]
        let _ = this.hide();
        Ok(this)
    }
}

impl std::ops::Deref for SafeWindow {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.window.as_ref().expect("the window is there from `create` to `drop`")
    }
}

impl Lifeline {
    /// Lasts until the calling thread ends, unless that is the host's, as on macOS and Windows.
    pub fn tie_to_this_thread(self) {
        thread_local!(static TIED: Cell<Option<Sender<PathBuf>>> = const { Cell::new(None) });
        if thread::current().id() != self.host_thread {
            if let Ok(entry) = std::fs::read_link("/proc/thread-self") {
                let _ = self.sender.send(Path::new("/proc").join(entry));
            }
            TIED.set(Some(self.sender));
        }
    }
}

impl Drop for SafeWindow {
    fn drop(&mut self) {
        let _ = catch_unwind(AssertUnwindSafe(|| drop(self.window.take())));
        let (entry, start) = (self.thread_end.try_recv(), Instant::now());
        let _ = self.thread_end.recv_timeout(LONGEST_WAIT);
        // The C libraries clean up after a thread later still than Rust does.
        while entry.as_ref().is_ok_and(|entry| entry.exists()) && start.elapsed() < LONGEST_WAIT {
            thread::sleep(Duration::from_micros(200));
        }
    }
}
