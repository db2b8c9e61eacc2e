//! What the app is doing, apart from how it looks.

use super::export::Export;
use crate::app::audio::Rig;
use crate::app::devices::Setup;
use crate::app::launch::Launch;
use crate::app::player::Player;
use crate::app::signals::Signal;
use crate::files::{Destination, Options};
use anyhow::{Error, Result};
use rampdrive_common::storage::{printable, sentence};
use std::path::{self, Path, PathBuf};

pub struct Session {
    pub rig: Rig,
    setup: Setup,
    /// The same, but for devices that only flags have named.
    pub setup_to_remember: Setup,
    pub player: Player,
    /// Never remembered: a laptop that opened its microphone unasked would howl.
    is_live: bool,
    /// The open file, or else one from an earlier run whose disk may come back.
    pub last_file: Option<PathBuf>,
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
    pub fn new(rig: Rig, saved: Setup, launch: &Launch, warning: Option<String>) -> Result<Self> {
        let (setup, is_live) = (launch.choose_devices(saved.clone()), launch.input.is_some());
        let message =
            warning.map(|text| Message { title: "Starting afresh", text: printable(&text) });
        rig.deck.lock().select(Some(Signal::Loop));
        let player = Player::new(rig.clone())?;
        Ok(Self {
            rig,
            setup,
            setup_to_remember: saved,
            player,
            is_live,
            last_file: None,
            export: None,
            message,
        })
    }

    /// Has the file of an earlier run ready, but paused.
    pub fn recall(&mut self, path: &Path) {
        // Opening a named pipe would wait for its other end.
        if path.is_file() && self.load(path).is_ok() {
            self.rig.deck.lock().set_playing(false);
        }
        self.last_file = Some(path.into());
    }

    pub fn load(&mut self, path: &Path) -> Result<()> {
        self.rig.deck.lock().open(path)?;
        self.last_file = path::absolute(path).ok();
        Ok(())
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn change_setup(&mut self, setup: Setup) {
        let (before, kept) = (&self.setup, &self.setup_to_remember);
        let output = if setup.output == before.output { &kept.output } else { &setup.output };
        let input = if setup.input == before.input { &kept.input } else { &setup.input };
        self.setup_to_remember =
            Setup { output: output.clone(), input: input.clone(), ..setup.clone() };
        self.setup = setup;
        self.reopen();
    }

    pub fn reopen(&self) {
        self.player.open(&self.setup, self.is_live);
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub fn set_live(&mut self, is_live: bool) {
        if std::mem::replace(&mut self.is_live, is_live) != is_live {
            self.reopen();
        }
    }

    /// Plays a signal, or else the open file.
    pub fn play(&mut self, signal: Option<Signal>) {
        self.rig.deck.lock().play(signal);
        self.set_live(false);
    }

    pub fn open_file(&mut self, path: &Path) {
        match self.load(path) {
            Ok(()) => self.set_live(false),
            Err(error) => self.report(&error),
        }
    }

    pub fn start_export(&mut self, input: PathBuf, destination: Destination, options: Options) {
        self.export = Some(Export::start(input, destination, self.rig.settings.load(), options));
    }

    pub fn report(&mut self, error: &Error) {
        let text = sentence(&format!("{error:#}"));
        self.message = Some(Message { title: "That did not work", text });
    }

    /// Gathers what has happened on other threads.
    pub fn poll(&mut self) {
        let failure = self.rig.deck.lock().failure.take();
        failure.inspect(|error| self.report(error));
        match self.export.take_if(|export| export.is_finished()).map(Export::finish) {
            Some(Ok(text)) => self.message = Some(Message { title: "Exported", text }),
            Some(Err(error)) => self.report(&error),
            None => {}
        }
    }
}
