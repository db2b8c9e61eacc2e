//! What a curve leaves of a peak, as the clip meter counts it.

use super::{Prepared, Spline, Transfer};
use crate::realtime::simd::Isa;
use crate::settings::{Curve, Points};
use core::f32::consts::FRAC_PI_2;

impl Transfer<'_> {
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
