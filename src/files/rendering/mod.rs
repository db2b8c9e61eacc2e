//! From a reader, through the DSP, to a writer.

mod file_engine;
mod histogram;
mod ideal_peak;
mod interpolate;
mod levels;
mod loudness;
mod measure;
mod options;
mod output;
mod peaks;
mod pipeline;
mod programme;
mod render;
mod report;
mod resampler;
mod seam;
mod target;
mod trial;

pub use interpolate::interpolate;
pub use levels::Levels;
pub use measure::{Measurement, measure};
pub use options::{Ends, Options, Target};
pub use render::{Track, find_for_album, render, render_programme};
pub use report::Report;
pub use target::Found;
