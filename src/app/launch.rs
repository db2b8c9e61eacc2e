//! What the command line asks of the app.

use super::devices::{self, Setup};
use rampdrive_dsp::Settings;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub struct Launch<'a> {
    pub file: Option<PathBuf>,
    /// Naming an input turns it on.
    pub input: Option<String>,
    pub output: Option<String>,
    /// Applies the preset and the parameter flags.
    pub adjust: &'a dyn Fn(Settings) -> Settings,
    /// Set by Ctrl-C.
    pub quit: Arc<AtomicBool>,
}

impl Launch<'_> {
    /// `saved`, with the devices that the flags name. To be called before any device is used.
    pub(super) fn choose_devices(&self, mut saved: Setup) -> Setup {
        saved.output = self.output.clone().unwrap_or(saved.output);
        saved.input = self.input.clone().unwrap_or(saved.input);
        devices::admit_unlisted([&saved.output, &saved.input]);
        saved
    }
}
