//! Foretells each sample from those before it, so that only the error has to be stored.

use std::f64::consts::PI;

pub const MOST_ORDER: usize = 8;
const MOST_FIXED_ORDER: usize = 4;
/// The share of a block, at each end, over which its window fades.
const FADED_SHARE: f64 = 0.25;

/// The weights are whole numbers, and their sum over the samples is shifted right.
pub struct Predictor {
    /// The latest sample's comes first. Those past `order` are 0.
    pub weights: [i32; MOST_ORDER],
    pub order: usize,
    pub shift: u32,
    /// How many bits each weight is stored in. The format's fixed predictors store none.
    pub precision: Option<u32>,
}

impl Predictor {
    /// The fixed predictor that does best, which is the one that takes differences so many times.
    pub fn fixed(samples: &[i32]) -> (Self, u64) {
        const WEIGHTS: [[i32; MOST_FIXED_ORDER]; MOST_FIXED_ORDER + 1] =
            [[0; 4], [1, 0, 0, 0], [2, -1, 0, 0], [3, -3, 1, 0], [4, -6, 4, -1]];
        let (mut differences, mut best) = (samples.to_vec(), (magnitude(samples), 0));
        for order in 1..=MOST_FIXED_ORDER.min(samples.len() - 1) {
            differences = differences.array_windows().map(|[a, b]| b - a).collect();
            best = best.min((magnitude(&differences), order));
        }
        let (error, order) = best;
        let weights = std::array::from_fn(|index| *WEIGHTS[order].get(index).unwrap_or(&0));
        (Self { weights, order, shift: 0, precision: None }, error)
    }

    /// The predictor with the least squared error over the windowed block, by Levinson's recursion.
    pub fn fitted(samples: &[f64], window: &[f64], precision: u32) -> Option<Self> {
        let windowed: Vec<f64> = samples.iter().zip(window).map(|(x, w)| x * w).collect();
        let correlation: [f64; MOST_ORDER + 1] =
            std::array::from_fn(|lag| dot(&windowed, windowed.get(lag..).unwrap_or_default()));
        let (mut weights, mut error, mut best) = ([0.0; MOST_ORDER], correlation[0], None);
        for order in 1..=MOST_ORDER.min(samples.len() - 1) {
            let foretold = (1..order).map(|lag| weights[lag - 1] * correlation[order - lag]);
            let reflection = (correlation[order] - foretold.sum::<f64>()) / error;
            let shorter = weights;
            (1..order).for_each(|lag| weights[lag - 1] -= reflection * shorter[order - lag - 1]);
            weights[order - 1] = reflection;
            error *= 1.0 - reflection * reflection;
            if !error.is_normal() || error < 0.0 {
                break;
            }
            // Each weight brings a sample that is stored whole.
            let bits = samples.len() as f64 * error.log2() / 2.0 + (order * 40) as f64;
            if best.is_none_or(|(least, _, _)| bits < least) {
                best = Some((bits, weights, order));
            }
        }
        best.map(|(_, weights, order)| Self::rounded(&weights[..order], precision))
    }

    fn rounded(exact: &[f64], precision: u32) -> Self {
        let limit = f64::from((1 << (precision - 1)) - 1);
        let largest = exact.iter().fold(0.0, |most, weight| weight.abs().max(most));
        let shift = (limit / largest).log2().clamp(0.0, 15.0) as u32;
        // Each rounding error is handed on, which keeps the sum that the bass depends on.
        let (mut weights, mut carried) = ([0; MOST_ORDER], 0.0);
        for (weight, exact) in weights.iter_mut().zip(exact) {
            carried += exact * f64::from(1 << shift);
            *weight = carried.round().clamp(-limit, limit) as i32;
            carried -= f64::from(*weight);
        }
        Self { weights, order: exact.len(), shift, precision: Some(precision) }
    }

    /// The errors, with 0 for the first `order`. `None` if one is too large for the format.
    ///
    /// `padded` is the block after [`MOST_ORDER`] zeros. Floats hold these sums exactly, and unlike
    /// 64-bit integers they are multiplied as vectors on every processor.
    pub fn residuals(&self, padded: &[f64]) -> Option<Vec<i32>> {
        /// Added to a float under 2^51, it leaves that rounded in the low bits.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let step = 0.5_f64.powi(self.shift as i32);
        let weights = self.weights.map(|weight| f64::from(weight) * step);
        // With this, rounding to the nearest does what the decoder's shift does.
        let bias = 0.5 - step / 2.0;
        let error = |&[h, g, f, e, d, c, b, a, sample]: &[f64; MOST_ORDER + 1]| {
            let near = (weights[0] * a + weights[1] * b) + (weights[2] * c + weights[3] * d);
            let far = (weights[4] * e + weights[5] * f) + (weights[6] * g + weights[7] * h);
            (sample + bias - (near + far) + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
        };
        let mut errors: Vec<u64> = padded.array_windows().map(error).collect();
        errors[..self.order].fill(0);
        let excess = errors.iter().fold(0, |all, error| all | error.wrapping_add(1 << 30) >> 31);
        (excess == 0).then(|| errors.iter().map(|&error| error as i32).collect())
    }
}

/// Tukey's window.
pub fn window(frames: usize) -> Vec<f64> {
    let weight = |frame: usize| {
        let from_edge = (frame.min(frames - 1 - frame) as f64 + 0.5) / frames as f64;
        0.5 - 0.5 * (PI * (from_edge / FADED_SHARE).min(1.0)).cos()
    };
    (0..frames).map(weight).collect()
}

pub fn magnitude(values: &[i32]) -> u64 {
    values.iter().map(|value| u64::from(value.unsigned_abs())).sum()
}

/// Over the length of `b`. Several sums run side by side, so that they become a vector.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
