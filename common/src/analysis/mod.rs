//! Measurements of the real engine, shared by `analyze`, the editor and the benchmarks.

pub mod advice;
pub mod aliasing;
pub mod loudness;
pub mod matching;
mod passband;
pub mod plot;
pub mod response;
pub mod search;
pub mod speed;

pub use passband::passband_hz;
