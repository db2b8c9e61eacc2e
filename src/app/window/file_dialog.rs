//! The system's file dialogs, on a thread so that the window keeps moving.

use super::export_dialog::Format;
use super::session::Session;
use crate::files::{Container, Destination, Options, READABLE_EXTENSIONS};
use anyhow::anyhow;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Nobody cancels this fast. It is the only sign that Linux had no dialog to show.
const TOO_QUICK: Duration = Duration::from_millis(300);

enum Answer {
    Open(PathBuf),
    Export(PathBuf, Destination, Options),
    Cancelled,
    NoDialog,
}

pub struct FileDialog(JoinHandle<Answer>);

impl FileDialog {
    /// Starts in the folder of `last_file`.
    pub fn for_opening(last_file: Option<&Path>) -> Self {
        let dialog = beside(last_file)
            .add_filter("Sound files", READABLE_EXTENSIONS)
            .add_filter("All files", &["*"]);
        Self::spawn(move || dialog.set_title("Open a sound file").pick_file().map(Answer::Open))
    }

    pub fn for_exporting(input: &Path, format: Format, options: Options) -> Self {
        let Format { extension, depth } = format;
        let stem = input.file_stem().unwrap_or_default().to_string_lossy();
        let dialog = beside(Some(input)).add_filter(extension.to_uppercase(), &[extension]);
        let dialog = dialog.set_file_name(format!("{stem} (Rampdrive).{extension}"));
        let input = input.to_owned();
        Self::spawn(move || {
            let chosen = dialog.set_title("Export").save_file()?;
            // The dialog asked before replacing, but only about the name as it was typed.
            let replace = Container::of(&chosen).is_some();
            let path = if replace { chosen } else { chosen.with_added_extension(extension) };
            Some(Answer::Export(input, Destination { path, depth, replace }, options))
        })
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
            Answer::Export(input, destination, options) => {
                session.start_export(input, destination, options)
            }
            Answer::Cancelled => {}
            Answer::NoDialog => session.report(&anyhow!(
                "no file dialog could be shown; install xdg-desktop-portal or zenity, \
                 or name the file on the command line"
            )),
        }
    }
}

fn beside(file: Option<&Path>) -> rfd::FileDialog {
    match file.and_then(Path::parent).filter(|folder| folder.is_dir()) {
        Some(folder) => rfd::FileDialog::new().set_directory(folder),
        None => rfd::FileDialog::new(),
    }
}
