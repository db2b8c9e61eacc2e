//! Wakes the window for work that goes on while there is no sound and no pointer.
//!
//! egui's own delayed repaints would never let it rest: baseview keeps a timer for every frame
//! that asked on X11, and ignores the delay on Windows.

use nice_plug_egui::RepaintNotifier;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(125);

pub struct Ticker(Arc<AtomicBool>);

impl Ticker {
    /// `quit` wakes the window too.
    pub fn start(repaint: RepaintNotifier, quit: Arc<AtomicBool>) -> Self {
        let ticker = Self(Arc::default());
        let is_asked = Arc::downgrade(&ticker.0);
        thread::spawn(move || {
            while let Some(is_asked) = is_asked.upgrade() {
                repaint.request_repaint_with(is_asked.swap(false, Relaxed) || quit.load(Relaxed));
                thread::sleep(TICK);
            }
        });
        ticker
    }

    pub fn ask_for_a_frame(&self) {
        self.0.store(true, Relaxed);
    }
}
