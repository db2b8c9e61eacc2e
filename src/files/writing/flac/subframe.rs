//! One channel of one block, in whichever of the format's codings is the shortest.

use super::bits::Bits;
use super::predictor::{MOST_ORDER, Predictor, magnitude};
use super::rice::Partitions;

const CONSTANT: u32 = 0;
const VERBATIM: u32 = 1;
/// The order is added to this.
const FIXED: u32 = 8;
/// The order less one is added to this.
const FITTED: u32 = 32;

/// The samples fit in `width` bits, and `window` is as long as they are.
pub fn write(mut samples: Vec<i32>, mut width: u32, window: &[f64], bits: &mut Bits) {
    if samples.iter().all(|&sample| sample == samples[0]) {
        write_header(CONSTANT, 0, bits);
        return bits.put_signed(width, samples[0]);
    }
    // A shallow sound in a deep file never uses its low bits.
    let wasted = samples.iter().fold(0, |all, sample| all | sample).trailing_zeros();
    samples.iter_mut().for_each(|sample| *sample >>= wasted);
    width -= wasted;

    let predicted = predict(&samples, width, window).map(|(predictor, residuals)| {
        (Partitions::choose(&residuals, predictor.order), predictor, residuals)
    });
    let Some((partitions, predictor, residuals)) =
        predicted.filter(|(partitions, predictor, _)| {
            let setup_bits =
                predictor.order as u32 * (width + predictor.precision.unwrap_or(0)) + 9;
            partitions.bits + u64::from(setup_bits) < samples.len() as u64 * u64::from(width)
        })
    else {
        write_header(VERBATIM, wasted, bits);
        return samples.iter().for_each(|&sample| bits.put_signed(width, sample));
    };

    let Predictor { weights, order, shift, precision } = predictor;
    write_header(order as u32 + if precision.is_some() { FITTED - 1 } else { FIXED }, wasted, bits);
    samples[..order].iter().for_each(|&sample| bits.put_signed(width, sample));
    if let Some(precision) = precision {
        bits.put(4, precision - 1);
        bits.put(5, shift);
        weights[..order].iter().for_each(|&weight| bits.put_signed(precision, weight));
    }
    partitions.write(&residuals, order, bits);
}

fn write_header(coding: u32, wasted: u32, bits: &mut Bits) {
    bits.put(8, coding << 1 | u32::from(wasted > 0));
    if wasted > 0 {
        bits.put_after_zeros(wasted - 1, 1, 1);
    }
}

/// The better of the fitted predictor and the fixed one, with its residuals.
fn predict(samples: &[i32], width: u32, window: &[f64]) -> Option<(Predictor, Vec<i32>)> {
    let mut padded = vec![0.0; MOST_ORDER];
    padded.extend(samples.iter().copied().map(f64::from));
    // Up to 16 bits and their difference, old decoders expect the sums to fit in 32 bits.
    let precision = if width <= 17 { 12 } else { 15 };
    let with_residuals =
        |predictor: Predictor| predictor.residuals(&padded).map(|r| (predictor, r));
    let (fixed, fixed_error) = Predictor::fixed(samples);
    let fitted =
        Predictor::fitted(&padded[MOST_ORDER..], window, precision).and_then(with_residuals);
    fitted
        .filter(|(_, residuals)| magnitude(residuals) < fixed_error)
        .or_else(|| with_residuals(fixed))
}
