//! The system's file dialogs, on a thread so that the window keeps moving.

use super::session::Session;
use crate::files::{Container, Destination, READABLE_EXTENSIONS};
use anyhow::anyhow;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Nobody cancels this fast. It is the only sign that Linux had no dialog to show.
const TOO_QUICK: Duration = Duration::from_millis(300);

enum Answer {
    Open(PathBuf),
    Export(PathBuf),
    Cancelled,
    NoDialog,
}

pub struct FileDialog(JoinHandle<Answer>);

impl FileDialog {
    pub fn for_opening() -> Self {
        let dialog = rfd::FileDialog::new()
            .add_filter("Sound files", READABLE_EXTENSIONS)
            .add_filter("All files", &["*"]);
        Self::spawn(move || dialog.set_title("Open a sound file").pick_file().map(Answer::Open))
    }

    pub fn for_exporting(input: &Path) -> Self {
        let name =
            format!("{} (Rampdrive).wav", input.file_stem().unwrap_or_default().to_string_lossy());
        let dialog = rfd::FileDialog::new().add_filter("WAV or FLAC", &["wav", "flac"]);
        let dialog = dialog.set_directory(input.parent().unwrap_or(input)).set_file_name(name);
        Self::spawn(move || dialog.set_title("Export").save_file().map(Answer::Export))
    }

    fn spawn(ask: impl FnOnce() -> Option<Answer> + Send + 'static) -> Self {
        let start = Instant::now();
        let unanswered =
            move || if start.elapsed() < TOO_QUICK { Answer::NoDialog } else { Answer::Cancelled };
        Self(thread::spawn(move || ask().unwrap_or_else(unanswered)))
    }

    pub fn is_answered(&self) -> bool {
        self.0.is_finished()
    }

    pub fn act(self, session: &mut Session) {
        match self.0.join().unwrap_or(Answer::NoDialog) {
            Answer::Open(path) => session.open_file(&path),
            Answer::Export(chosen) => {
                // The dialog asked before replacing, but only about the name as it was typed.
                let replace = Container::of(&chosen).is_some();
                let path = if replace { chosen } else { chosen.with_added_extension("wav") };
                session.start_export(Destination { path, depth: None, replace });
            }
            Answer::Cancelled => {}
            Answer::NoDialog => session.report(&anyhow!(
                "no file dialog could be shown; install xdg-desktop-portal or zenity, \
                 or name the file on the command line"
            )),
        }
    }
}
