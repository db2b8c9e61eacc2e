//! The standalone app: the engine and the editor over cpal.

mod audio;
mod bridge;
mod deck;
pub mod devices;
mod feeder;
pub mod headless;
mod output;
mod resampler;
mod saved;
mod signals;
pub mod window;

use rampdrive_dsp::Settings;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The app works in stereo, whatever the file and the devices have.
type Frame = [f32; 2];
const SILENCE: Frame = [0.0; 2];

/// What the command line asks of the app.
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

impl devices::Setup {
    /// With the devices that the flags name.
    fn with_devices(mut self, launch: &Launch) -> Self {
        self.output = launch.output.clone().unwrap_or(self.output);
        self.input = launch.input.clone().unwrap_or(self.input);
        self
    }
}
