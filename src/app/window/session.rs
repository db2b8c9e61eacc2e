//! What the app is doing, apart from how it looks.

use super::export::Export;
use crate::app::audio::{Audio, Rig};
use crate::app::devices::Setup;
use crate::files::Destination;
use crate::storage::printable;
use anyhow::Error;
use std::path::Path;

pub struct Session {
    pub rig: Rig,
    pub setup: Setup,
    /// The streams, or why there are none.
    pub audio: Result<Audio, String>,
    /// Never remembered: a laptop that opened its microphone unasked would howl.
    is_live: bool,
    pub export: Option<Export>,
    /// The latest news, until the user has read it.
    pub message: Option<Message>,
}

pub struct Message {
    pub title: &'static str,
    pub text: String,
}

impl Session {
    /// Silent until [`reopen`](Self::reopen).
    pub fn new(rig: Rig, setup: Setup, is_live: bool, warning: Option<String>) -> Self {
        let message =
            warning.map(|text| Message { title: "Starting afresh", text: printable(&text) });
        Self { rig, setup, audio: Err(String::new()), is_live, export: None, message }
    }

    pub fn reopen(&mut self) {
        // A device may not be opened twice, so the old streams go first.
        self.audio = Err(String::new());
        self.audio =
            Audio::open(&self.rig, &self.setup, self.is_live).map_err(|error| describe(&error));
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub fn set_live(&mut self, is_live: bool) {
        if std::mem::replace(&mut self.is_live, is_live) != is_live {
            self.reopen();
        }
    }

    pub fn open_file(&mut self, path: &Path) {
        let opened = self.rig.deck.lock().open(path);
        match opened {
            Ok(()) => self.set_live(false),
            Err(error) => self.report(&error),
        }
    }

    pub fn start_export(&mut self, destination: Destination) {
        let input = self.rig.deck.lock().path().map(Path::to_owned);
        self.export =
            input.map(|input| Export::start(input, destination, self.rig.settings.load()));
    }

    pub fn report(&mut self, error: &Error) {
        self.message = Some(Message { title: "That did not work", text: describe(error) });
    }

    /// Gathers what has happened on other threads.
    pub fn poll(&mut self) {
        if let Ok(Err(error)) = self.audio.as_mut().map(Audio::check) {
            self.audio = Err(describe(&error));
        }
        let failure = self.rig.deck.lock().failure.take();
        failure.inspect(|error| self.report(error));
        match self.export.take_if(|export| export.is_finished()).map(Export::finish) {
            Some(Ok(text)) => self.message = Some(Message { title: "Exported", text }),
            Some(Err(error)) => self.report(&error),
            None => {}
        }
    }
}

/// The error and its causes, as a sentence.
fn describe(error: &Error) -> String {
    let mut text = printable(&format!("{error:#}"));
    text.get_mut(..1).map(str::make_ascii_uppercase);
    text
}
