//! Rampdrive, a clipper and saturator: the CLAP and VST3 plugin, the app and the file renderer.
//!
//! This crate is a product, not a library. For its DSP, use `rampdrive-dsp`.

mod analysis;
mod app;
mod cli;
mod editor;
mod files;
mod params;
mod plugin;
mod presets;
mod storage;
mod tap;
mod workarounds;

pub use cli::main;

/// For this project's benchmarks and examples. Any release may change it.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::analysis::{aliasing, plot, speed};
    pub use crate::cli::command;
    pub use crate::editor::{Editor, SharedMemory, theme};
    pub use crate::params::SharedSettings;
    pub use crate::presets::Library;
    pub use crate::tap::{Feed, TappedEngine};
}
