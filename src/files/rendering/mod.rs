//! From a reader, through the DSP, to a writer.

mod file_engine;
mod interpolate;
mod levels;
mod render;

pub use interpolate::interpolate;
pub use render::{Report, render};
