//! One parameter: its values, and their place in [`Settings`].

use rampdrive_dsp::Settings;
use std::ops::RangeInclusive;

/// A frequency's share of its range is raised to this, which spreads the octaves about evenly.
pub const HERTZ_SKEW: f32 = 0.25;

pub struct Parameter {
    /// The id for hosts, the flag, and the key in presets and state. It never changes.
    pub id: &'static str,
    pub name: &'static str,
    /// One line, for tooltips and `--help`.
    pub help: &'static str,
    /// The heading in hosts' own panels and in `--help`.
    pub group: &'static str,
    pub kind: Kind,
    pub unit: Unit,
    pub(super) read: fn(&Settings) -> f32,
    pub(super) write: fn(&mut Settings, f32),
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
    Hertz,
}

impl Parameter {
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
        let share = (value - low) / (high - low);
        if self.unit == Unit::Hertz { share.powf(HERTZ_SKEW) } else { share }
    }

    pub fn at_share(&self, share: f32) -> f32 {
        let (low, high) = self.bounds();
        let share = if self.unit == Unit::Hertz { share.powf(HERTZ_SKEW.recip()) } else { share };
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

    /// The nearest value that the parameter can have. Numbers keep three decimals, and frequencies
    /// one, so that 12 dB is still 12 dB after a host has scaled it to 0 to 1 and back.
    pub fn nearest(&self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default();
        }
        let (low, high) = self.bounds();
        let steps = match (&self.kind, self.unit) {
            (Kind::Continuous(_), Unit::Hertz) => 10.0,
            (Kind::Continuous(_), _) => 1000.0,
            _ => 1.0,
        };
        // Adding zero turns -0 into 0.
        (value.clamp(low, high) * steps).round() / steps + 0.0
    }
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}
