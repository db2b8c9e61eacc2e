//! How much the curves take off. While playing it keeps only the peaks that go into them.

use super::detail::Detail;
use super::shaper::Shaper;
use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::extremes::Extremes;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::settings::MOST_BANDS;

/// -80 dB. Below it a biased curve's rounding would pass for clipping.
const NEGLIGIBLE: f32 = 1e-4;
const ROUNDING: f32 = 1e-6;

/// The most that was taken off a peak, in dB: 0 if nothing was.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Clipped {
    /// By everything before the mix: Mask, the curves, Detail and the last clip.
    pub total_db: f32,
    /// By each band's curve and Detail, the lowest band first.
    pub bands_db: [f32; 4],
    /// By the last clip, which takes the sum of the bands.
    pub last_db: f32,
}

/// All channels share it. Levels are multiples of the ceiling.
#[derive(Default)]
pub struct Meter {
    /// These went into Mask.
    pub before_mask: Extremes,
    /// These went into each band's curve.
    pub bands: [Extremes; MOST_BANDS],
    /// These met the last clip.
    pub last_clip: Extremes,
    /// These would have met it without the curves.
    pub sum: Extremes,
    /// This takes what is not to be counted.
    pub unused: Extremes,
}

impl Meter {
    /// What was taken off since the last call.
    pub fn take(&mut self, isa: Isa, detail: &Detail, shaper: &Shaper) -> Clipped {
        let (Self { before_mask, bands, last_clip, sum, unused: _ }, mut clipped) =
            (core::mem::take(self), Clipped::default());
        for (band, peaks) in bands.iter().map(Extremes::both).enumerate() {
            let mix = shaper.band_mix(band);
            let entering = peaks.map(|peak| detail.peak_left(peak, mix));
            clipped.bands_db[band] = taken_db(isa, shaper, peaks, entering, mix);
        }
        let (peaks, bias) = (before_mask.both(), shaper.transfer().bias);
        let entering = peaks.map(|peak| peak.clamp(-1.0 - bias, 1.0 - bias));
        let with_mask =
            if entering == peaks { 0.0 } else { taken_db(isa, shaper, peaks, entering, 1.0) };
        let over_db = |[lowest, highest]: [f32; 2]| db(highest.max(-lowest));
        clipped.last_db = over_db(last_clip.both());
        let overall = over_db(sum.both()).max(clipped.last_db).max(with_mask);
        clipped.total_db = clipped.bands_db.into_iter().fold(overall, f32::max);
        clipped
    }
}

/// What is taken off `peaks` that have become `entering` at the curve, when `mix` of that is heard.
fn taken_db(isa: Isa, shaper: &Shaper, peaks: [f32; 2], entering: [f32; 2], mix: f32) -> f32 {
    if peaks == [0.0; 2] {
        return 0.0;
    }
    let (mut leaving, mut most) = (entering, 1.0_f32);
    shaper.transfer().apply_to_peaks(isa, &mut leaving);
    for ((peak, entering), leaving) in peaks.into_iter().zip(entering).zip(leaving) {
        if peak.abs() > NEGLIGIBLE {
            let left = (leaving * mix + entering * (1.0 - mix)) / peak;
            most = most.max(if left < 0.0 { 1.0 } else { left.max(NEGLIGIBLE).recip() });
        }
    }
    db(most)
}

fn db(ratio: f32) -> f32 {
    if ratio > 1.0 + ROUNDING { 20.0 * libm::log10f(ratio.min(1.0 / NEGLIGIBLE)) } else { 0.0 }
}

impl Stage for Meter {
    fn new(_: &Context, _: usize) -> Self {
        Self::default()
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(_: &Context, _: Switches) -> usize {
        0
    }

    fn linear_range(&self) -> Option<f32> {
        ANY_LEVEL
    }

    fn reset(&mut self, _: &Context, _: &Controls) {
        *self = Self::default();
    }

    fn set(&mut self, _: &Controls) {}

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        core::iter::empty()
    }
}
