//! A curve that stands still, for drawing and measuring. On sound it would alias.

use super::{Choice, Prepared, Shape, with_shape};
use crate::realtime::simd::*;
use crate::settings::{Curve, Points, Settings, gain};
use core::f32::consts::FRAC_PI_2;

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

    /// Replaces each peak with the furthest that the curve gets on the way there.
    pub fn apply_to_peaks(self, isa: Isa, peaks: &mut [f32; 2]) {
        let (mut turns, bias) = ([0.0; 2 * Points::MOST], self.bias);
        match self.curve {
            Prepared::BuiltIn(Curve::Fold) => {
                *peaks = peaks.map(|peak| peak.clamp(-FRAC_PI_2 - bias, FRAC_PI_2 - bias));
            }
            Prepared::BuiltIn(_) => {}
            Prepared::Drawn(spline) => {
                for peak in peaks {
                    turns.fill(*peak);
                    for (turn, knot) in turns.iter_mut().zip(spline.knots()) {
                        *turn = (knot - bias).clamp(peak.min(0.0), peak.max(0.0));
                    }
                    self.apply(isa, 1.0, &mut turns, 1.0);
                    let furthest = turns.iter().fold(0.0, |most: f32, y| most.max(y.abs()));
                    *peak = furthest.copysign(*peak);
                }
                return;
            }
        }
        self.apply(isa, 1.0, peaks, 1.0);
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
