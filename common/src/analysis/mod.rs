//! Measurements of the real engine, shared by `analyze`, the editor and the benchmarks.

pub mod advice;
pub mod aliasing;
pub mod loudness;
pub mod matching;
mod passband;
pub mod plot;
pub mod reaching;
pub mod response;
pub mod search;
pub mod speed;
pub mod survey;
pub mod trial;

pub use passband::passband_hz;
