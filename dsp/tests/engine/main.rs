//! The engine's sound, in dB against independent references. `--nocapture` prints the figures.

mod aliasing;
mod curves;
mod guard;
mod mixing;
mod response;
mod robustness;
mod support;
mod switching;
