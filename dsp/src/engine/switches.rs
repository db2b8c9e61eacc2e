//! The settings that cannot glide.

use crate::settings::{Arithmetic, Curve, Front, Phase, Settings};

/// A change of these takes a cross-fade to another voice.
#[derive(Clone, Copy, PartialEq)]
pub struct Switches {
    pub curve: Curve,
    pub front: Front,
    pub factor: u32,
    pub fixed_bits: Option<u32>,
}

impl Switches {
    pub fn of(settings: &Settings) -> Self {
        let Settings { curve, front, factor, arithmetic, bits, .. } = *settings;
        Self { curve, front, factor, fixed_bits: (arithmetic == Arithmetic::Fixed).then_some(bits) }
    }
}

/// A change of these moves the latency, so the engine fades out and starts afresh.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub phase: Phase,
}

impl Layout {
    pub fn of(settings: &Settings) -> Self {
        Self { phase: settings.phase }
    }

    /// `settings` as they act in this layout.
    pub fn applied_to(self, settings: &Settings) -> Settings {
        let detail_percent =
            if self.phase == Phase::Linear { settings.detail_percent } else { 0.0 };
        Settings { phase: self.phase, detail_percent, ..*settings }
    }
}
