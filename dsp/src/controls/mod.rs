//! The settings, sorted by how a change reaches the sound without a click.
//!
//! Stages see only this, never [`Settings`]. A [`Layout`] restarts the engine behind a dip to
//! silence, [`Switches`] cross-fade to a second wet path, and a [`Target`] glides.

mod auto_gain;

pub use auto_gain::AutoGain;

use crate::context::Context;
use crate::curve::Choice;
use crate::oversampling::numbers::Form;
use crate::realtime::ramp::Target;
use crate::realtime::warped;
use crate::settings::{Curve, Front, Guard, MOST_BANDS, MOST_SPLITS};
use crate::settings::{Phase, Settings, Stereo, gain};
use core::array;
use core::ops::Range;

/// From this bias up, as a share of the ceiling, all DC is removed. Below it the high-pass comes
/// in gradually, since its phase shift would be a jump in the sound.
const FULL_DC_BIAS: f32 = 0.01;

/// The settings that set the latency.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub phase: Phase,
    pub bands: usize,
    pub has_mask: bool,
}

impl Layout {
    /// No other layout has more latency, in any stage.
    pub const LONGEST: Self = Self { phase: Phase::Linear, bands: MOST_BANDS, has_mask: true };

    pub fn of(settings: &Settings) -> Self {
        let Settings { phase, bands, mask, .. } = settings.acting(1);
        Self { phase, bands: bands as usize, has_mask: mask }
    }

    /// `settings`, with this layout in place of their own.
    pub fn imposed_on(self, settings: &Settings) -> Settings {
        let Self { phase, bands, has_mask } = self;
        Settings { phase, bands: bands as u32, mask: has_mask, ..*settings }
    }
}

/// The other settings that cannot glide.
#[derive(Clone, Copy, PartialEq)]
pub struct Switches {
    pub curve: Choice,
    pub front: Front,
    pub factor: u32,
    pub form: Form,
    pub is_mid_side: bool,
    pub is_tilted: bool,
    /// Only this band is heard, counted from 0.
    pub solo: Option<usize>,
}

impl Switches {
    /// No other switches give any stage more history.
    pub const LONGEST: Self = Self {
        curve: Choice::BuiltIn(Curve::Hard),
        front: Front::X16,
        factor: *Settings::FACTOR.end(),
        form: Form::Float,
        is_mid_side: true,
        is_tilted: true,
        solo: None,
    };

    /// `settings`, with those of these switches that targets are worked out from.
    pub fn imposed_on(self, settings: &Settings) -> Settings {
        Settings { front: self.front, factor: self.factor, ..self.curve.imposed_on(settings) }
    }
}

/// Gains are factors, and shares run from 0 to 1. At the curve, the ceiling is 1.
#[derive(Clone, Copy)]
pub struct Controls {
    pub layout: Layout,
    pub switches: Switches,
    /// The splits are [`warped`] frequencies.
    pub splits: [Target; MOST_SPLITS],
    /// This gain takes the input to the curve.
    pub gain: Target,
    /// This gain takes the curve's output back, with Link or Auto Gain.
    pub level: Target,
    /// The side has this gain on top of `gain`.
    pub side_gain: Target,
    /// The side has this gain on top of `level`.
    pub side_level: Target,
    /// Each band has this gain before its curve, and its reciprocal after.
    pub band_gains: [Target; MOST_BANDS],
    /// Each band has this gain on top of that reciprocal.
    pub band_levels: [Target; MOST_BANDS],
    /// This share of each band goes through its curve.
    pub band_mixes: [Target; MOST_BANDS],
    /// What the curve leaves alone has this gain in all, free of the other gains' roundings.
    /// It is used only while nothing glides.
    pub linear_gain: f32,
    /// The side too has `linear_gain`.
    pub is_side_alike: bool,
    pub knee: Target,
    pub bias: Target,
    pub detail: Target,
    /// The tilt gives treble this gain, and bass its reciprocal.
    pub treble: Target,
    /// The tilt's pivot is a [`warped`] frequency at the top rate.
    pub pivot: Target,
    /// This share of the DC is removed. It needs no ramp, since the high-pass takes it in slowly.
    pub dc_share: f32,
    pub mix: Target,
    pub delta: Target,
    pub output_gain: Target,
    /// The guard needs no cross-fade, since its own gain is smooth.
    pub guard: Guard,
    pub guard_ceiling: Target,
    pub bypass: Target,
}

impl Controls {
    /// Every setting is named here, so a new one does not compile until it has been sorted.
    #[deny(unused_variables)]
    pub fn of(context: &Context, settings: &Settings, channels: usize) -> Self {
        let settings = settings.acting(channels);
        #[rustfmt::skip]
        let Settings {
            drive_db, knee_percent, bias_percent, ceiling_db, guard, mix_percent, output_db,
            auto_gain, delta, front, factor, arithmetic, bits, phase, bypass, detail_percent, link,
            stereo, side_drive_db, tilt_db, pivot_hz, bands, splits_hz, band_drive_db,
            band_ceiling_db, band_mix_percent, solo, mask, band_level_db,
            curve: _, drawn: _, points: _,
        } = settings;
        let curve = Choice::of(&settings);

        let makeup_at = |drive_db: f32| match (auto_gain, link) {
            (true, _) => context.auto_gain.makeup(context.isa, &Settings { drive_db, ..settings }),
            (false, true) => gain(-drive_db),
            (false, false) => 1.0,
        };
        let makeup = makeup_at(drive_db);
        let side_makeup =
            if side_drive_db == 0.0 { makeup } else { makeup_at(drive_db + side_drive_db) };
        let share = |percent: f32| Target::from(percent / 100.0);
        let asymmetry = if curve.traits().is_odd { bias_percent.abs() / 100.0 } else { 1.0 };
        let (rate, bands) = (context.sample_rate, bands as usize);
        Self {
            layout: Layout { phase, bands, has_mask: mask },
            switches: Switches {
                curve,
                front,
                factor,
                form: Form::of(arithmetic, bits, front, factor),
                is_mid_side: stereo == Stereo::MidSide,
                is_tilted: tilt_db != 0.0,
                solo: (solo as usize).checked_sub(1),
            },
            splits: splits_hz.map(|hz| if bands > 1 { warped(hz, rate, 1) } else { 1.0 }.into()),
            gain: settings.curve_gain().into(),
            level: (gain(ceiling_db) * makeup).into(),
            side_gain: gain(side_drive_db).into(),
            side_level: (side_makeup / makeup).into(),
            band_gains: array::from_fn(|band| {
                gain(band_drive_db[band] - band_ceiling_db[band]).into()
            }),
            band_levels: band_level_db.map(|db| gain(db).into()),
            band_mixes: band_mix_percent.map(share),
            linear_gain: match (delta, link) {
                (true, _) => 0.0,
                (false, true) => 1.0,
                (false, false) => gain(drive_db) * makeup,
            },
            is_side_alike: side_drive_db == 0.0 || link,
            knee: share(knee_percent),
            bias: share(bias_percent),
            detail: share(detail_percent),
            treble: gain(tilt_db / 2.0).into(),
            pivot: warped(pivot_hz, rate, front.times() * factor).into(),
            dc_share: (asymmetry / FULL_DC_BIAS).min(1.0),
            mix: share(mix_percent),
            delta: f32::from(delta).into(),
            output_gain: gain(output_db).into(),
            guard,
            guard_ceiling: gain(settings.guard_ceiling_db()).into(),
            bypass: f32::from(bypass).into(),
        }
    }

    /// The bands that are heard.
    pub fn heard_bands(&self) -> Range<usize> {
        self.switches.solo.map_or(0..self.layout.bands, |band| band..band + 1)
    }
}
