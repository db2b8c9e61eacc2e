//! Rampdrive, a clipper and saturator: the app and the file renderer.
//!
//! This crate is a product, not a library. For its DSP, use `rampdrive-dsp`.

mod app;
mod cli;
mod files;

pub use cli::main;

/// For this project's examples. Any release may change it.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::cli::command;
}
