//! Mix and Delta: how much of the input joins the wet signal, or is taken from it.
//!
//! The input must meet the wet signal in the same phase. So Delta always subtracts it inside the
//! oversampler, behind the same filters. Mix does so only in minimum phase, and otherwise adds the
//! delayed input itself, which keeps Mix 0 exact.

use super::drive::Drive;
use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::ramp::Ramp;
use crate::realtime::{Block, CHUNK};
use crate::settings::{Front, MOST_BANDS, Phase};
use core::ops::Range;

pub struct Mix {
    mix: Ramp,
    delta: Ramp,
    /// Allpass filters turn the phase, so the dry signal goes through the oversampler too.
    is_inside: bool,
    /// While the oversampler [blends](Self::blends), this is the gain after the curve.
    level: Block,
    /// It then adds this share of each band's input: for a channel or the mid, and for the side.
    dry: [[Block; 2]; MOST_BANDS],
    bands: Range<usize>,
}

impl Mix {
    /// The gain that the oversampler applies after the curve, frame by frame.
    #[inline(always)]
    pub fn level<'a>(&'a self, drive: &'a Drive) -> &'a Block {
        if self.blends() { &self.level } else { drive.level.values() }
    }

    /// This share of a band's input goes round the curve, through the same filters. `None` is zero.
    #[inline(always)]
    pub fn dry_share(&self, band: usize, is_side: bool) -> Option<&Block> {
        self.blends().then(|| &self.dry[band][usize::from(is_side)])
    }

    /// Works those out for the first `frames` of the chunk, whenever any ramp has moved.
    pub fn follow(&mut self, drive: &Drive, frames: usize) {
        if !self.blends() {
            return;
        }
        let [gain, level, side_gain, side_level, mix, delta] = [
            &drive.gain,
            &drive.level,
            &drive.side_gain,
            &drive.side_level,
            &self.mix,
            &self.delta,
        ]
        .map(Ramp::values);
        for frame in 0..frames.min(CHUNK) {
            let mix = if self.is_inside { mix[frame] } else { 1.0 };
            let (level, delta) = (level[frame] * mix, delta[frame]);
            let (dry, driven) = ((1.0 - mix) * (1.0 - delta), delta * gain[frame] * level);
            self.level[frame] = level;
            for band in self.bands.clone() {
                // A band's level is no distortion, so Delta leaves it out.
                let driven = driven * drive.band_levels[band].values()[frame];
                self.dry[band][0][frame] = dry - driven;
                self.dry[band][1][frame] = dry - driven * side_gain[frame] * side_level[frame];
            }
        }
    }

    /// Mixes `dry` into `wet`, unless the oversampler has done so.
    #[inline(always)]
    pub fn process(&self, wet: &mut [f32], dry: &[f32]) {
        if self.is_inside || self.mix.stays_at(1.0) {
            return;
        }
        if self.mix.stays_at(0.0) && self.delta.stays_at(0.0) {
            return wet.copy_from_slice(&dry[..wet.len()]);
        }
        let shares = self.mix.values().iter().zip(self.delta.values());
        for ((wet, dry), (mix, delta)) in wet.iter_mut().zip(dry).zip(shares) {
            // In this form, a wet signal that equals the dry one comes out exactly.
            let dry = dry * (1.0 - delta);
            *wet = dry + (*wet - dry) * mix;
        }
    }

    /// Whether the input has a part in the oversampler's output.
    #[inline(always)]
    fn blends(&self) -> bool {
        !self.delta.stays_at(0.0) || self.is_inside && !self.mix.stays_at(1.0)
    }
}

impl Stage for Mix {
    fn new(context: &Context, _: usize) -> Self {
        let (mix, delta) = (context.share_ramp(), context.share_ramp());
        let (level, dry) = ([0.0; CHUNK], [[[0.0; CHUNK]; 2]; MOST_BANDS]);
        Self { mix, delta, is_inside: false, level, dry, bands: 0..1 }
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

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.mix.jump(controls.mix);
        self.delta.jump(controls.delta);
        self.bands = controls.heard_bands();
        let has_filters = controls.switches.front != Front::X1 || controls.layout.bands > 1;
        self.is_inside = controls.layout.phase == Phase::Minimum && has_filters;
    }

    fn set(&mut self, controls: &Controls) {
        self.mix.aim(controls.mix);
        self.delta.aim(controls.delta);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.mix, &mut self.delta].into_iter()
    }
}
