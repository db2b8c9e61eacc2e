//! Makes closing the editor wait for its thread.
//!
//! On X11 the window has a thread of its own, which baseview 0.4 leaves running when the window is
//! dropped. A host that then quits or unloads the plugin would pull OpenGL from under it, and crash.

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};
use std::time::Duration;

/// A thread that is stuck must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// Made on the host's thread, and handed to the window.
pub struct Lifeline {
    host_thread: ThreadId,
    sender: Sender<()>,
}

/// Dropping it waits until the [`Lifeline`] is gone.
pub struct ThreadEnd(Receiver<()>);

pub fn lifeline() -> (Lifeline, ThreadEnd) {
    let (sender, receiver) = mpsc::channel();
    (Lifeline { host_thread: thread::current().id(), sender }, ThreadEnd(receiver))
}

impl Lifeline {
    /// Lasts until the calling thread ends, unless that is the host's, as on macOS and Windows.
    pub fn tie_to_this_thread(self) {
        thread_local!(static TIED: Cell<Option<Sender<()>>> = const { Cell::new(None) });
        if thread::current().id() != self.host_thread {
            TIED.set(Some(self.sender));
        }
    }
}

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// The framework's handle, for a window that is dropped before its [`ThreadEnd`].
pub struct Waiting<H>(H);

impl<H: EditorHandle> Waiting<H> {
    pub fn wrap(spawned: SpawnedEditor<H>, end: ThreadEnd) -> SpawnedEditor<Self> {
        SpawnedEditor { handle: Self(spawned.handle), window: (spawned.window, end) }
    }
}

impl<H: EditorHandle> EditorHandle for Waiting<H> {
    type Window = (H::Window, ThreadEnd);
    type Error = H::Error;

    fn run_until_closed(window: Self::Window) -> Result<(), H::Error> {
        H::run_until_closed(window.0)
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        window: &Self::Window,
    ) -> Result<(), H::Error> {
        self.0.set_parent(parent, &window.0)
    }

    fn show(&self, window: &Self::Window) -> Result<(), H::Error> {
        self.0.show(&window.0)
    }

    fn hide(&self, window: &Self::Window) -> Result<(), H::Error> {
        self.0.hide(&window.0)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Result<(), H::Error> {
        self.0.set_size(size, &window.0)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Self::Window) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &window.0)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Self::Window) -> Result<(), H::Error> {
        self.0.set_fallback_scale_factor(scale, &window.0)
    }

    fn host_main_thread_callback(&self, window: &Self::Window) {
        self.0.host_main_thread_callback(&window.0);
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.0.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
