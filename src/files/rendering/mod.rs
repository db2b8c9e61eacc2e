//! From a reader, through the DSP, to a writer.

mod file_engine;
mod interpolate;
mod levels;
mod loudness;
mod options;
mod peaks;
mod pipeline;
mod programme;
mod render;
mod report;
mod trial;

pub use interpolate::interpolate;
pub use levels::Levels;
pub use options::{Options, Target};
pub use render::{render, render_gapless};
pub use report::Report;
