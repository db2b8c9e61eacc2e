//! Antiderivative anti-aliasing, of the first order (Parker et al. 2016) and the second (Bilbao et
//! al. 2017): divided differences of the curve's antiderivative, in f64.

use crate::antiderivatives::{Doubles, Integrable};
use crate::clipper::Bend;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

const LANES: usize = 8;
/// Inputs that are closer than this take the fallback, since their difference is mostly rounding.
const TOLERANCE: f64 = 1e-4;

#[derive(Clone)]
pub struct Adaa<C, const ORDER: usize> {
    level: Level,
    curve: C,
    gain: f64,
    /// The driven input and its antiderivative, each after `LANES` samples of the past.
    inputs: Vec<f64>,
    integrals: Vec<f64>,
}

impl<C: Integrable, const ORDER: usize> Bend for Adaa<C, ORDER> {
    fn bend(&mut self, samples: &mut [f32]) {
        dispatch!(self.level, simd => self.run(simd, samples));
    }
}

impl<C: Integrable, const ORDER: usize> Adaa<C, ORDER> {
    pub fn new(level: Level, curve: C, gain: f32) -> Self {
        let past = vec![0.0; LANES];
        Self { level, curve, gain: gain.into(), inputs: past.clone(), integrals: past }
    }

    /// The length of `samples` is a multiple of `LANES`.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, samples: &mut [f32]) {
        let length = samples.len();
        self.inputs.resize(LANES + length, 0.0);
        self.integrals.resize(LANES + length, 0.0);
        let (inputs, integrals) = (&mut self.inputs[..], &mut self.integrals[..]);
        let (vectors, curve) = (samples.as_chunks_mut::<LANES>().0, self.curve.clone());

        let rooms =
            inputs[LANES..].as_chunks_mut().0.iter_mut().zip(integrals[LANES..].as_chunks_mut().0);
        for (samples, (input, integral)) in vectors.iter().zip(rooms) {
            let x = Doubles::from_fn(simd, |lane| samples[lane].into()) * self.gain;
            x.store_array(input);
            if ORDER == 1 { curve.first(x) } else { curve.second(x) }.store_array(integral);
        }

        let windows =
            inputs.array_windows::<{ 2 * LANES }>().zip(integrals.array_windows::<{ 2 * LANES }>());
        for (samples, (inputs, integrals)) in vectors.iter_mut().zip(windows.step_by(LANES)) {
            let ([x0, x1, x2], [f0, f1, f2]) =
                (last_three(simd, inputs), last_three(simd, integrals));
            let (newer, older, across) = (x0 - x1, x1 - x2, x0 - x2);
            let (y, closest) = if ORDER == 1 {
                ((f0 - f1) / newer, newer.abs())
            } else {
                // All three divisions as one.
                let above = (f0 - f1).mul_sub(older, (f1 - f2) * newer);
                (
                    above / (newer * older * (across * 0.5)),
                    newer.abs().min(older.abs()).min(across.abs()),
                )
            };
            for (sample, &y) in samples.iter_mut().zip(y.as_slice()) {
                *sample = y as f32;
            }
            let too_close = closest.simd_lt(TOLERANCE).to_bitmask();
            if too_close != 0 {
                for lane in (0..LANES).filter(|lane| too_close >> lane & 1 == 1) {
                    let three = [0, 1, 2].map(|age| inputs[LANES + lane - age]);
                    samples[lane] = simd.vectorize(
                        #[inline(always)]
                        || Self::fallback(simd, &curve, three),
                    ) as f32;
                }
            }
        }
        inputs.copy_within(length.., 0);
        integrals.copy_within(length.., 0);
    }

    /// The limit of each quotient whose two inputs meet.
    #[inline(always)]
    fn fallback<S: Simd>(simd: S, curve: &C, [x0, x1, x2]: [f64; 3]) -> f64 {
        let is_close = |a: f64, b: f64| (a - b).abs() < TOLERANCE;
        let (outer, newer, older) = (0.5 * (x0 + x2), 0.5 * (x0 + x1), 0.5 * (x1 + x2));
        if ORDER == 1 {
            return curve.at(newer);
        }
        let points = Doubles::from_slice(simd, &[x0, x1, x2, outer, newer, older, 0.0, 0.0]);
        let [_, _, _, first_outer, first_newer, first_older, ..] = curve.first(points).to_array();
        let [f0, f1, f2, f_outer, ..] = curve.second(points).to_array();
        if !is_close(x0, x2) {
            let newer = if is_close(x0, x1) { first_newer } else { (f0 - f1) / (x0 - x1) };
            let older = if is_close(x1, x2) { first_older } else { (f1 - f2) / (x1 - x2) };
            2.0 * (newer - older) / (x0 - x2)
        } else if is_close(outer, x1) {
            curve.at(0.5 * (outer + x1))
        } else {
            2.0 / (outer - x1) * (first_outer + (f1 - f_outer) / (outer - x1))
        }
    }
}

/// The second half of `window`, and the same one and two samples earlier.
#[inline(always)]
fn last_three<S: Simd>(simd: S, window: &[f64; 2 * LANES]) -> [Doubles<S>; 3] {
    [
        Doubles::from_slice(simd, &window[LANES..]),
        Doubles::from_slice(simd, &window[LANES - 1..][..LANES]),
        Doubles::from_slice(simd, &window[LANES - 2..][..LANES]),
    ]
}
