//! A curve that stands still, for drawing and measuring. On sound it would alias.

use super::{Choice, Prepared, Shape, with_shape};
use crate::realtime::simd::*;
use crate::settings::{Settings, gain};

#[derive(Clone, Copy)]
pub struct Transfer<'a> {
    pub curve: &'a Prepared,
    /// Both are shares of the ceiling.
    pub knee: f32,
    pub bias: f32,
}

impl<'a> Transfer<'a> {
    /// `curve`, with the knee and the bias of `settings`.
    pub fn new(curve: &'a Prepared, settings: &Settings) -> Self {
        let (knee, bias) = (settings.knee_percent / 100.0, settings.bias_percent / 100.0);
        Self { curve, knee, bias }
    }

    /// Replaces each level x with `after * curve(before * x)`.
    pub fn apply(self, isa: Isa, before: f32, levels: &mut [f32], after: f32) {
        with_shape!(self.curve, self.knee > 0.0, shape => vectorized!(isa, simd => {
            let bend = shape.biased(splat(simd, self.knee), splat(simd, self.bias));
            for levels in levels.chunks_mut(lanes(simd)) {
                let mut x = splat(simd, 0.0);
                x.as_mut_slice()[..levels.len()].copy_from_slice(levels);
                let y = bend(x * before) * after;
                levels.copy_from_slice(&y.as_slice()[..levels.len()]);
            }
        }));
    }
}

impl Settings {
    /// Replaces each level in `levels` with what drive, bias, curve and ceiling make of it.
    /// This is for drawing the curve: on sound it would alias.
    pub fn transfer(&self, levels: &mut [f32]) {
        let settings = self.within_range();
        let (drive, ceiling) = (settings.curve_gain(), gain(settings.ceiling_db));
        let curve = Choice::of(&settings).into();
        Transfer::new(&curve, &settings).apply(Isa::detect(), drive, levels, ceiling);
    }
}
