//! Asks for a frame if none has come for a while.
//!
//! egui's own delayed repaints would add to the frames that sound brings about: baseview keeps a
//! timer for every frame that asked on X11, and ignores the delay on Windows.

use nice_plug_egui::RepaintNotifier;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Dropping it waits for its thread's end: the host may unload the plugin next.
pub struct Alarm(Option<(Sender<Duration>, JoinHandle<()>)>);

impl Alarm {
    pub fn new(repaint: RepaintNotifier) -> Self {
        let (sender, receiver) = mpsc::channel();
        let watch = move || {
            let mut patience = Duration::MAX;
            loop {
                match receiver.recv_timeout(patience) {
                    Ok(time) => patience = time,
                    Err(RecvTimeoutError::Timeout) => {
                        repaint.request_repaint();
                        patience = Duration::MAX;
                    }
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        };
        Self(thread::Builder::new().spawn(watch).ok().map(|thread| (sender, thread)))
    }

    /// For the end of every frame: how long the next may take to come, if one is needed.
    pub fn set(&self, patience: Option<Duration>) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(patience.unwrap_or(Duration::MAX));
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
