//! What a voice does to every channel alike.

use super::context::Context;
use super::glides::Glides;
use super::switches::Switches;
use crate::oversampling::numbers::Form;
use crate::oversampling::route::Route;
use crate::settings::{Curve, Front, Phase, Settings};

pub struct Setup {
    /// What it is gliding to.
    pub settings: Settings,
    pub switches: Switches,
    pub route: Route,
    pub latency: usize,
    pub glides: Glides,
}

impl Setup {
    /// At `settings` from the first frame.
    pub fn new(context: &Context, settings: &Settings) -> Self {
        Self {
            settings: *settings,
            switches: Switches::of(settings),
            route: context.route(settings),
            latency: context.latency(settings.phase),
            glides: Glides::new(context, settings),
        }
    }

    /// Glides to the continuous part of `settings`. A voice that fades out keeps its own switches.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        let Switches { curve, front, factor, .. } = self.switches;
        self.settings = Settings { curve, front, factor, ..*settings };
        self.glides.aim(context, &self.settings);
    }

    /// How far from zero the curve leaves a signal alone, if the input may then pass it by.
    pub fn straight_range(&self) -> Option<f32> {
        let Settings { curve, front, phase, knee_percent, bias_percent, .. } = self.settings;
        let is_float = !matches!(self.switches.form, Form::Fixed { .. });
        let is_clean = is_float && front != Front::X1 && phase == Phase::Linear;
        let is_one_gain = !self.switches.is_tilted
            && (self.settings.side_drive_db == 0.0 || self.settings.is_linked());
        let is_straight = curve == Curve::Hard && bias_percent == 0.0 && knee_percent < 100.0;
        (is_clean && is_one_gain && is_straight).then_some(1.0 - knee_percent / 100.0)
    }

    pub fn makes_dc(&self) -> bool {
        !self.settings.curve.is_symmetric() || self.settings.bias_percent != 0.0
    }
}
