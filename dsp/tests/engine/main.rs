//! The engine's sound, in dB against independent references. `--nocapture` prints the figures.

mod aliasing;
mod bands;
mod curves;
mod detail;
#[path = "../reference/fingerprint.rs"]
mod fingerprint;
mod guard;
mod metering;
mod mid_side;
mod mixing;
mod pinned;
mod response;
mod robustness;
mod support;
mod switching;
mod tilt;
mod untouched;
