//! The settings that cannot glide.

use crate::oversampling::numbers::Form;
use crate::settings::{Curve, Front, Settings, Stereo};
use core::ops::Range;

/// A change of these takes a cross-fade to another voice.
#[derive(Clone, Copy, PartialEq)]
pub struct Switches {
    pub curve: Curve,
    pub front: Front,
    pub factor: u32,
    pub form: Form,
    pub is_mid_side: bool,
    pub is_tilted: bool,
    pub solo: Option<usize>,
    bands: usize,
}

impl Switches {
    pub fn of(settings: &Settings) -> Self {
        let Settings { curve, front, factor, .. } = *settings;
        Self {
            curve,
            front,
            factor,
            form: Form::of(settings),
            is_mid_side: settings.stereo == Stereo::MidSide,
            is_tilted: settings.tilt_db != 0.0,
            solo: (settings.solo as usize).checked_sub(1),
            bands: settings.bands as usize,
        }
    }

    /// The bands that are heard.
    pub fn bands(&self) -> Range<usize> {
        self.solo.map_or(0..self.bands, |band| band..band + 1)
    }

    /// How many channels are worked on together.
    pub fn group_size(&self) -> usize {
        if self.is_mid_side { 2 } else { 1 }
    }

    /// Whether what leaves the curves can be over the ceiling again.
    pub fn has_last_clip(&self) -> bool {
        self.bands > 1 || self.is_mid_side || self.is_tilted
    }
}
