//! The gains into the curve and out of it. They are applied inside the oversampled loops.

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::ramp::{Ramp, Target};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK, multiply};
use crate::settings::MOST_BANDS;

/// The ramps are those of the same names in [`Controls`].
pub struct Drive {
    pub gain: Ramp,
    pub level: Ramp,
    pub side_gain: Ramp,
    pub side_level: Ramp,
    band_gains: [Ramp; MOST_BANDS],
    pub band_levels: [Ramp; MOST_BANDS],
    /// For each band, all gains into its curve together: for a channel or the mid, and for the side.
    products: [[Block; 2]; MOST_BANDS],
    bands: usize,
    is_mid_side: bool,
    is_side_alike: bool,
}

impl Drive {
    /// The gain that takes a band to its curve, frame by frame.
    #[inline(always)]
    pub fn gain_of(&self, band: usize, is_side: bool) -> &Block {
        &self.products[band][usize::from(is_side)]
    }

    /// The gain that takes a band from its curve into the sum, for the vector at `frame`.
    #[inline(always)]
    pub fn level_of<S: Simd>(
        &self,
        simd: S,
        band: usize,
        is_side: bool,
        frame: usize,
    ) -> Floats<S> {
        let level = load(simd, self.band_levels[band].values(), frame)
            / load(simd, self.band_gains[band].values(), frame);
        if is_side { level * load(simd, self.side_level.values(), frame) } else { level }
    }

    /// Whether the side or a band is turned down, so that the input overstates their sum.
    pub fn lowers_a_part(&self) -> bool {
        let mut parts = self.band_levels[..self.bands].iter().chain([&self.side_gain]);
        parts.any(|part| part.target() < 1.0)
    }

    fn main_ramps(&mut self, controls: &Controls) -> [(&mut Ramp, Target); 4] {
        [
            (&mut self.gain, controls.gain),
            (&mut self.level, controls.level),
            (&mut self.side_gain, controls.side_gain),
            (&mut self.side_level, controls.side_level),
        ]
    }
}

impl Stage for Drive {
    fn new(context: &Context, _: usize) -> Self {
        Self {
            gain: context.scale_ramp(),
            level: context.scale_ramp(),
            side_gain: context.scale_ramp(),
            side_level: context.scale_ramp(),
            band_gains: [(); MOST_BANDS].map(|()| context.scale_ramp()),
            band_levels: [(); MOST_BANDS].map(|()| context.scale_ramp()),
            products: [[[1.0; CHUNK]; 2]; MOST_BANDS],
            bands: 1,
            is_mid_side: false,
            is_side_alike: true,
        }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(_: &Context, _: Switches) -> usize {
        0
    }

    /// A side with a gain of its own changes the width, and a band with one changes the tone.
    fn linear_range(&self) -> Option<f32> {
        let is_flat = self.band_levels[..self.bands].iter().all(|level| level.target() == 1.0);
        ANY_LEVEL.filter(|_| self.is_side_alike && is_flat)
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.main_ramps(controls).into_iter().for_each(|(ramp, target)| ramp.jump(target));
        for band in 0..MOST_BANDS {
            self.band_gains[band].jump(controls.band_gains[band]);
            self.band_levels[band].jump(controls.band_levels[band]);
        }
        (self.bands, self.is_mid_side) = (controls.layout.bands, controls.switches.is_mid_side);
        self.is_side_alike = controls.is_side_alike;
    }

    fn set(&mut self, controls: &Controls) {
        // These gains partly cancel, so if one moves they all set out afresh and arrive together.
        let main = self.main_ramps(controls);
        if main.iter().any(|(ramp, target)| !ramp.is_aimed_at(*target)) {
            main.into_iter().for_each(|(ramp, target)| ramp.start(target, 0));
        }
        for band in 0..self.bands {
            self.band_gains[band].aim(controls.band_gains[band]);
            self.band_levels[band].aim(controls.band_levels[band]);
        }
        self.is_side_alike = controls.is_side_alike;
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        let main = [&mut self.gain, &mut self.level, &mut self.side_gain, &mut self.side_level];
        let bands = self.band_gains[..self.bands].iter_mut();
        main.into_iter().chain(bands).chain(&mut self.band_levels[..self.bands])
    }

    fn follow_ramps(&mut self, _: &Context, frames: usize) {
        for ([main, side], band) in self.products[..self.bands].iter_mut().zip(&self.band_gains) {
            multiply(self.gain.values(), band.values(), &mut main[..frames]);
            if self.is_mid_side {
                multiply(main, self.side_gain.values(), &mut side[..frames]);
            }
        }
    }
}
