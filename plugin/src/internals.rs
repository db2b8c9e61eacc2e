//! Lets this project's tests do what the editor does, at an exact moment.

use super::instance::Instance;
use super::values::Edits;
use rampdrive_common::editor::{Owner, WindowSize};
use std::cell::Cell;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, Weak};

thread_local!(static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) });

static NEWEST_WINDOW: Mutex<Option<egui::Context>> = Mutex::new(None);

pub(crate) fn note(instance: &Arc<Instance>) {
    NEWEST.set(Arc::downgrade(instance));
}

pub(crate) fn note_window(context: &egui::Context) {
    let _ = NEWEST_WINDOW.lock().map(|mut newest| newest.replace(context.clone()));
}

/// What draws the window that was last opened in this process.
pub fn newest_window() -> Option<egui::Context> {
    NEWEST_WINDOW.lock().ok()?.clone()
}

/// One plugin, from its editor's side.
pub struct Inside(Arc<Instance>);

impl Inside {
    /// Of the plugin that was last made on this thread, unless that came from a built library.
    pub fn of_newest() -> Option<Self> {
        NEWEST.take().upgrade().map(Self)
    }

    pub fn editor(&self) -> impl Owner + use<> {
        Edits(self.0.values.clone())
    }

    pub fn window_size(&self) -> &WindowSize {
        &self.0.geometry.size
    }

    pub fn set_match_db(&self, gain_db: f32) {
        self.0.feed.match_db.store(gain_db, SeqCst);
    }

    pub fn is_offline(&self) -> bool {
        self.0.is_offline.load(SeqCst)
    }
}
