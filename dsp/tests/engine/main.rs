//! The engine's sound, in dB against independent references. `--nocapture` prints the figures.

mod aliasing;
mod bands;
mod curves;
mod detail;
mod drawn;
#[path = "../reference/fingerprint.rs"]
mod fingerprint;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod finite;
mod guard;
#[path = "../reference/ideal.rs"]
mod ideal;
mod library;
mod mask;
mod metering;
mod mid_side;
mod mixing;
mod music;
mod pinned;
mod properties;
#[path = "../reference/random.rs"]
mod random;
mod response;
mod robustness;
mod shortcuts;
mod support;
mod switching;
mod tilt;
#[path = "../reference/treble.rs"]
mod treble;
mod untouched;
