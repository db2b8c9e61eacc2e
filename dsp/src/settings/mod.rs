//! Everything a user can set.

mod acting;
mod choices;
pub mod inventory;
mod points;

pub use choices::{Arithmetic, Curve, Front, Guard, Phase, Stereo};
use core::ops::RangeInclusive;
pub use points::Points;

pub(crate) const MOST_BANDS: usize = 4;
pub(crate) const MOST_SPLITS: usize = MOST_BANDS - 1;

/// What the [`Engine`](crate::Engine) does. Start from `Settings::default()` and assign fields.
///
/// The wet signal is `ceiling * curve(drive * x / ceiling)`. A number outside its range counts as
/// the nearer end, and a NaN as the default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The transfer curve.
    pub curve: Curve,
    /// The gain into the curve.
    pub drive_db: f32,
    /// Rounds the corner of [`Curve::Hard`]. At 100 the bend runs from zero to twice the ceiling.
    pub knee_percent: f32,
    /// An offset into the curve, as a share of the ceiling. It adds even harmonics.
    pub bias_percent: f32,
    /// The level at which the curve flattens and the guard holds the output.
    pub ceiling_db: f32,
    /// Which peaks are held under the ceiling.
    pub guard: Guard,
    /// The share of wet signal in the output.
    pub mix_percent: f32,
    /// The gain after the mix and before the guard.
    pub output_db: f32,
    /// Takes back the loudness that drive adds. It depends on the settings, never on the signal.
    pub auto_gain: bool,
    /// Leaves only what the curve changed: the wet signal minus the driven input.
    pub delta: bool,
    /// The oversampling done by half-band filters.
    pub front: Front,
    /// The oversampling done by the linear interpolator, L.
    pub factor: u32,
    /// The interpolator's number format.
    pub arithmetic: Arithmetic,
    /// The sample width N of [`Arithmetic::Fixed`].
    pub bits: u32,
    /// The kind of half-band filter. Changing it changes the latency.
    pub phase: Phase,
    /// Passes the input, delayed by the latency.
    pub bypass: bool,
    /// How much of each peak's excess is taken out as a smooth bump before the curve, so that
    /// treble rides through. It needs to look ahead, so it is off with [`Phase::Minimum`].
    pub detail_percent: f32,
    /// Turns the wet signal down by the drive, and the guard's ceiling with it.
    /// [`auto_gain`](Self::auto_gain) overrides it.
    pub link: bool,
    /// What the curve sees. It acts only in an engine of two channels.
    pub stereo: Stereo,
    /// Added to the drive for the side, in [`Stereo::MidSide`].
    pub side_drive_db: f32,
    /// How much harder treble is driven than bass. It is undone exactly after the curve.
    pub tilt_db: f32,
    /// The frequency that the tilt leaves as it is.
    pub pivot_hz: f32,
    /// How many bands have a curve each. More than one raises the latency of [`Phase::Linear`].
    /// With one, the splits, the solo and each band's settings have no effect.
    pub bands: u32,
    /// The crossovers, lowest first. One that is out of order counts as the one below it.
    pub splits_hz: [f32; 3],
    /// The gain into each band's curve on top of the drive, which is taken back after it.
    pub band_drive_db: [f32; 4],
    /// The level at which each band's curve flattens, relative to the ceiling.
    pub band_ceiling_db: [f32; 4],
    /// The share of each band that goes through its curve. The rest is only driven.
    pub band_mix_percent: [f32; 4],
    /// The only band to be heard, counted from 1. 0, or a band that is not there, is all of them.
    pub solo: u32,
    /// Takes peaks out before the curve, as the error that the music hides best. It adds about
    /// 20 ms of latency, and is off with [`Phase::Minimum`].
    pub mask: bool,
    /// Each band's gain after its curve and before the last clip. It needs more than one band.
    pub band_level_db: [f32; 4],
    /// Uses the curve through [`points`](Self::points) in place of [`curve`](Self::curve).
    pub drawn: bool,
    /// The drawn curve. A change is cross-faded.
    pub points: Points,
}

impl Settings {
    /// The range of [`drive_db`](Self::drive_db).
    pub const DRIVE_DB: RangeInclusive<f32> = -12.0..=48.0;
    /// The range of [`knee_percent`](Self::knee_percent).
    pub const KNEE_PERCENT: RangeInclusive<f32> = 0.0..=100.0;
    /// The range of [`bias_percent`](Self::bias_percent).
    pub const BIAS_PERCENT: RangeInclusive<f32> = -100.0..=100.0;
    /// The range of [`ceiling_db`](Self::ceiling_db).
    pub const CEILING_DB: RangeInclusive<f32> = -24.0..=0.0;
    /// The range of [`mix_percent`](Self::mix_percent).
    pub const MIX_PERCENT: RangeInclusive<f32> = 0.0..=100.0;
    /// The range of [`output_db`](Self::output_db).
    pub const OUTPUT_DB: RangeInclusive<f32> = -24.0..=24.0;
    /// The range of [`factor`](Self::factor).
    pub const FACTOR: RangeInclusive<u32> = 1..=64;
    /// The range of [`bits`](Self::bits).
    pub const BITS: RangeInclusive<u32> = 4..=24;
    /// The range of [`detail_percent`](Self::detail_percent).
    pub const DETAIL_PERCENT: RangeInclusive<f32> = 0.0..=100.0;
    /// The range of [`side_drive_db`](Self::side_drive_db).
    pub const SIDE_DRIVE_DB: RangeInclusive<f32> = -24.0..=24.0;
    /// The range of [`tilt_db`](Self::tilt_db).
    pub const TILT_DB: RangeInclusive<f32> = -12.0..=12.0;
    /// The range of [`pivot_hz`](Self::pivot_hz).
    pub const PIVOT_HZ: RangeInclusive<f32> = 100.0..=8000.0;
    /// The range of [`bands`](Self::bands).
    pub const BANDS: RangeInclusive<u32> = 1..=MOST_BANDS as u32;
    /// The range of each of [`splits_hz`](Self::splits_hz).
    pub const SPLIT_HZ: RangeInclusive<f32> = 60.0..=16_000.0;
    /// The range of each of [`band_drive_db`](Self::band_drive_db).
    pub const BAND_DRIVE_DB: RangeInclusive<f32> = -24.0..=24.0;
    /// The range of each of [`band_ceiling_db`](Self::band_ceiling_db).
    pub const BAND_CEILING_DB: RangeInclusive<f32> = -24.0..=0.0;
    /// The range of each of [`band_mix_percent`](Self::band_mix_percent).
    pub const BAND_MIX_PERCENT: RangeInclusive<f32> = 0.0..=100.0;
    /// The range of each of [`band_level_db`](Self::band_level_db).
    pub const BAND_LEVEL_DB: RangeInclusive<f32> = -24.0..=12.0;
    /// The range of [`solo`](Self::solo).
    pub const SOLO: RangeInclusive<u32> = 0..=MOST_BANDS as u32;
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            curve: Curve::Tanh,
            drive_db: 6.0,
            knee_percent: 0.0,
            bias_percent: 0.0,
            ceiling_db: 0.0,
            guard: Guard::Sample,
            mix_percent: 100.0,
            output_db: 0.0,
            auto_gain: false,
            delta: false,
            front: Front::X8,
            factor: 8,
            arithmetic: Arithmetic::Float,
            bits: 24,
            phase: Phase::Linear,
            bypass: false,
            detail_percent: 0.0,
            link: false,
            stereo: Stereo::LeftRight,
            side_drive_db: 0.0,
            tilt_db: 0.0,
            pivot_hz: 1000.0,
            bands: 1,
            splits_hz: [150.0, 1500.0, 6000.0],
            band_drive_db: [0.0; 4],
            band_ceiling_db: [0.0; 4],
            band_mix_percent: [100.0; 4],
            solo: 0,
            mask: false,
            band_level_db: [0.0; 4],
            drawn: false,
            points: Points::default(),
        }
    }
}

/// Decibels as a factor, rounded down so that a ceiling is never above what was asked for.
pub(crate) fn gain(db: f32) -> f32 {
    // Most gains stand at 0 dB, and automation asks for all of them on every block.
    if db == 0.0 {
        return 1.0;
    }
    let exact = libm::exp10(f64::from(db) / 20.0);
    let nearest = exact as f32;
    if f64::from(nearest) > exact { nearest.next_down() } else { nearest }
}
