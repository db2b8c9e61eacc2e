//! The one table of parameters, which feeds hosts, editor, flags and presets.
//!
//! Outside [`Settings`] every value is an `f32`: a choice is its index, and a switch is 0 or 1.

mod parameter;
pub mod points;
mod shared;
pub mod stored;
pub mod table;
mod text;

pub use parameter::{HERTZ_SKEW, Kind, Parameter, Unit};
use rampdrive_dsp::Settings;
pub use shared::SharedSettings;
pub use table::{ALL, settings_at, settings_from};

/// With everything off that is only for listening in.
pub fn as_it_will_be_heard(mut settings: Settings) -> Settings {
    (settings.bypass, settings.delta, settings.solo) = (false, false, 0);
    settings
}

/// A level in dB. Silence is -200, so that it can be drawn.
pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.max(1e-10).log10()
}

pub fn amplitude(decibels: f32) -> f32 {
    10_f32.powf(decibels / 20.0)
}
