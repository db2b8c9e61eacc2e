//! A curve that stands still, for drawing and measuring. On sound it would alias.

use super::{Choice, Prepared, Shape, Spline, with_shape};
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
        match self.curve {
            Prepared::BuiltIn(Curve::Fold) => {
                *peaks =
                    peaks.map(|peak| peak.clamp(-FRAC_PI_2 - self.bias, FRAC_PI_2 - self.bias));
            }
            Prepared::BuiltIn(_) => {}
            Prepared::Drawn(spline) => {
                return *peaks = peaks.map(|peak| self.drawn_peak(isa, spline, peak));
            }
        }
        self.apply(isa, 1.0, peaks, 1.0);
    }

    /// A drawn curve may turn all that is quiet down, or gate it. That is no clipping, so the peak
    /// counts against the most gain that the curve has had on the way.
    fn drawn_peak(self, isa: Isa, spline: &Spline, peak: f32) -> f32 {
        let mut inputs = [peak; 2 * Points::MOST + 2];
        let near_zero = peak.clamp(-Points::LEAST_GAP, Points::LEAST_GAP);
        let turns = spline
            .knots()
            .map(|knot| knot - self.bias)
            .filter(|turn| turn * peak > near_zero * peak);
        for (input, turn) in inputs[1..].iter_mut().zip(turns.chain([near_zero])) {
            *input = turn.clamp(peak.min(0.0), peak.max(0.0));
        }
        let (mut outputs, mut furthest, mut most_gain) = (inputs, 0.0_f32, 0.0_f32);
        self.apply(isa, 1.0, &mut outputs, 1.0);
        for (input, output) in inputs.iter().zip(outputs).filter(|(_, output)| *output != 0.0) {
            (furthest, most_gain) =
                (furthest.max(output.abs()), most_gain.max((output / input).abs()));
        }
        if most_gain == 0.0 { peak } else { (furthest / most_gain.min(1.0)).copysign(peak) }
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
