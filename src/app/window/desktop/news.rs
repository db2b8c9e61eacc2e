//! Where the desktop's watcher leaves word for the window.

use nice_plug_egui::RepaintNotifier;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

pub struct News {
    repaint: RepaintNotifier,
    is_minimised: AtomicBool,
    dropped_file: Mutex<Option<PathBuf>>,
}

impl News {
    pub fn new(repaint: RepaintNotifier) -> Self {
        Self { repaint, is_minimised: false.into(), dropped_file: None.into() }
    }

    pub fn is_minimised(&self) -> bool {
        self.is_minimised.load(Relaxed)
    }

    pub fn set_minimised(&self, is_minimised: bool) {
        self.repaint
            .request_repaint_with(self.is_minimised.swap(is_minimised, Relaxed) != is_minimised);
    }

    pub fn take_dropped_file(&self) -> Option<PathBuf> {
        self.dropped_file.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    #[cfg(any(windows, target_os = "linux"))]
    pub fn drop_file(&self, path: PathBuf) {
        *self.dropped_file.lock().unwrap_or_else(PoisonError::into_inner) = Some(path);
        self.repaint.request_repaint();
    }
}
