//! The engine's sound, in dB against independent references. `--nocapture` prints the figures.

mod aliasing;
mod bands;
mod curves;
mod detail;
mod guard;
mod metering;
mod mid_side;
mod mixing;
mod response;
mod robustness;
mod support;
mod switching;
mod tilt;
mod untouched;
