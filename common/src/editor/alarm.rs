//! Asks for a frame if none has come for a while.
//!
//! egui's own delayed repaints would add to the frames that sound brings about: baseview keeps a
//! timer for every frame that asked on X11, and ignores the delay on Windows.

use nice_plug_egui::RepaintNotifier;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// A little more than lies between the frames that sound asks for.
const PATIENCE: Duration = Duration::from_millis(50);

/// Dropping it waits for its thread's end: the host may unload the plugin next.
pub struct Alarm(Option<(Sender<bool>, JoinHandle<()>)>);

impl Alarm {
    pub fn new(repaint: RepaintNotifier) -> Self {
        let (sender, receiver) = mpsc::channel();
        let watch = move || {
            let mut is_set = false;
            loop {
                match receiver.recv_timeout(if is_set { PATIENCE } else { Duration::MAX }) {
                    Ok(wants_a_frame) => is_set = wants_a_frame,
                    Err(RecvTimeoutError::Timeout) => {
                        repaint.request_repaint();
                        is_set = false;
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        Self(thread::Builder::new().spawn(watch).ok().map(|thread| (sender, thread)))
    }

    /// For the end of every frame.
    pub fn set(&self, wants_a_frame: bool) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(wants_a_frame);
        }
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
