//! Keeps a window that is shown late from staying blank for good.
//!
//! On X11 baseview draws when the server answers its request for a frame, and listens only once the
//! window is mapped. If it asks before that, as it does when a host takes 16 ms to show the window,
//! it waits for ever. So we ask again in its name, until a frame has been drawn.

use super::x11::Observer;
use nice_plug_egui::Frame;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use x11rb::protocol::present::ConnectionExt;

const INTERVAL: Duration = Duration::from_millis(40);
/// The number that baseview gives its first request.
const FIRST_SERIAL: u32 = 0;

/// Asks until it is dropped.
pub struct Reminder(Option<(Sender<()>, JoinHandle<()>)>);

impl Reminder {
    pub fn start(frame: &Frame) -> Option<Self> {
        let Observer { connection, window } = Observer::of(frame).ok()?;
        let (alive, watch) = mpsc::channel();
        let remind = move || {
            while watch.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let request = connection.present_notify_msc(window, FIRST_SERIAL, 0, 1, 0);
                if !request.is_ok_and(|request| request.check().is_ok()) {
                    return;
                }
            }
        };
        Some(Self(Some((alive, thread::Builder::new().spawn(remind).ok()?))))
    }
}

impl Drop for Reminder {
    /// The host may unload the plugin next, so no thread may be left in its code.
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
