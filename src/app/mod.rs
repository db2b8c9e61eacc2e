//! The standalone app: the engine and the editor over cpal.

mod audio;
mod bridge;
mod deck;
pub mod devices;
mod driver;
mod dropouts;
mod feeder;
mod frame;
pub mod headless;
mod launch;
mod output;
mod player;
mod port;
mod priority;
mod resampler;
mod saved;
mod signals;
mod vitals;
pub mod window;

pub use launch::Launch;
