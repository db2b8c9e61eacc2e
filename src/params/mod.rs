//! The one table of parameters, which feeds hosts, editor, flags and presets.
//!
//! Outside [`Settings`] every value is an `f32`: a choice is its index, and a switch is 0 or 1.

mod shared;
pub mod stored;
pub mod table;
mod text;

use rampdrive_dsp::Settings;
pub use shared::SharedSettings;
use std::ops::RangeInclusive;
pub use table::ALL;

pub struct Parameter {
    /// The id for hosts, the flag, and the key in presets and state. It never changes.
    pub id: &'static str,
    pub name: &'static str,
    /// One line, for tooltips and `--help`.
    pub help: &'static str,
    pub kind: Kind,
    pub unit: Unit,
    read: fn(&Settings) -> f32,
    write: fn(&mut Settings, f32),
}

pub enum Kind {
    Continuous(RangeInclusive<f32>),
    Whole(RangeInclusive<u32>),
    Choice(&'static [&'static str]),
    Switch,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    None,
    Decibels,
    Percent,
    Times,
    Bits,
}

impl Parameter {
    pub fn by_id(id: &str) -> Option<&'static Self> {
        ALL.into_iter().find(|parameter| parameter.id == id)
    }

    /// The parameter's place in [`ALL`].
    pub fn index(&self) -> usize {
        ALL.iter().take_while(|&&other| other != self).count()
    }

    pub fn get(&self, settings: &Settings) -> f32 {
        (self.read)(settings)
    }

    pub fn set(&self, settings: &mut Settings, value: f32) {
        (self.write)(settings, self.nearest(value));
    }

    pub fn default(&self) -> f32 {
        self.get(&Settings::default())
    }

    /// The lowest and the highest value.
    pub fn bounds(&self) -> (f32, f32) {
        match &self.kind {
            Kind::Continuous(range) => (*range.start(), *range.end()),
            Kind::Whole(range) => (*range.start() as f32, *range.end() as f32),
            Kind::Choice(_) | Kind::Switch => (0.0, self.choices().len() as f32 - 1.0),
        }
    }

    /// How far along its range `value` lies, from 0 to 1.
    pub fn share_of(&self, value: f32) -> f32 {
        let (low, high) = self.bounds();
        (value - low) / (high - low)
    }

    pub fn at_share(&self, share: f32) -> f32 {
        let (low, high) = self.bounds();
        self.nearest(low + share * (high - low))
    }

    /// The names of the values, or none for a number.
    pub fn choices(&self) -> &'static [&'static str] {
        match self.kind {
            Kind::Choice(names) => names,
            Kind::Switch => &["off", "on"],
            Kind::Continuous(_) | Kind::Whole(_) => &[],
        }
    }

    /// The nearest value that the parameter can have. Numbers keep three decimals, so that 12 dB
    /// is still 12 dB after a host has scaled it to 0 to 1 and back.
    pub fn nearest(&self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default();
        }
        let (low, high) = self.bounds();
        let steps = if matches!(self.kind, Kind::Continuous(_)) { 1000.0 } else { 1.0 };
        // Adding zero turns -0 into 0.
        (value.clamp(low, high) * steps).round() / steps + 0.0
    }
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// The settings in which each parameter has the value at its place in [`ALL`].
pub fn settings_from(values: impl IntoIterator<Item = f32>) -> Settings {
    let mut settings = Settings::default();
    ALL.iter().zip(values).for_each(|(parameter, value)| parameter.set(&mut settings, value));
    settings
}

/// The settings in which each parameter is at `share` of its range.
pub fn settings_at(share: impl Fn(&Parameter) -> f32) -> Settings {
    settings_from(ALL.map(|parameter| parameter.at_share(share(parameter))))
}

/// A level in dB. Silence is -200, so that it can be drawn.
pub fn decibels(amplitude: f32) -> f32 {
    20.0 * amplitude.max(1e-10).log10()
}

pub fn amplitude(decibels: f32) -> f32 {
    10_f32.powf(decibels / 20.0)
}
