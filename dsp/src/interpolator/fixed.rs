//! The fixed-point interpolator.

use super::number::Register;
use super::segment::Segment;
use super::streaming::{Interpolate, checked_factor, for_each_segment};
use crate::error::Error;

/// The register widths, in bits, with which the fixed-point interpolator cannot overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Widths {
    /// The difference: N + 1.
    pub difference: u32,
    /// The accumulator: N + ceil(log2 L).
    pub accumulator: u32,
    /// The right shift that does the 1/L, when L is a power of two.
    pub shift: Option<u32>,
}

impl Widths {
    /// The widths for a `factor` L and samples of N `bits`.
    ///
    /// # Errors
    /// [`Error::ZeroFactor`], or [`Error::Bits`] unless N is 4 to 32.
    pub fn new(factor: u32, bits: u32) -> Result<Self, Error> {
        checked_factor(factor)?;
        if !(4..=32).contains(&bits) {
            return Err(Error::Bits(bits));
        }
        let growth = u32::BITS - (factor - 1).leading_zeros();
        Ok(Self {
            difference: bits + 1,
            accumulator: bits + growth,
            shift: factor.is_power_of_two().then_some(growth),
        })
    }
}

/// Lyons' interpolator for integers. It scales last, so every output is within 1 LSB of the line.
///
/// Inputs beyond N bits saturate. `i64` registers hold any N and L; `i32` will do for most. A
/// shift rounds down, and the multiply that replaces it for other L rounds to nearest.
///
/// ```
/// use rampdrive_dsp::interpolator::{FixedInterpolator, Interpolate};
///
/// let mut interpolator = FixedInterpolator::<i32>::with_gain_of_l(3, 16)?;
/// let mut output = [0; 9];
/// interpolator.process(&[1, -3, 0], &mut output);
/// assert_eq!(output, [1, 2, 3, -1, -5, -9, -6, -3, 0]);
/// assert_eq!(interpolator.widths().accumulator, 18);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FixedInterpolator<R = i64> {
    factor: usize,
    widths: Widths,
    largest: i32,
    scale: Scale,
    previous: R,
    accumulator: R,
}

impl<R: Register> FixedInterpolator<R> {
    /// An interpolator by `factor` for samples of N `bits`, with a gain of one.
    ///
    /// # Errors
    /// Those of [`Widths::new`], and [`Error::RegisterTooNarrow`].
    pub fn new(factor: u32, bits: u32) -> Result<Self, Error> {
        let unscaled = Self::with_gain_of_l(factor, bits)?;
        let scale = match unscaled.widths.shift {
            Some(shift) => Scale::Shift(shift),
            None => Scale::Multiply(((1_u128 << 65) / u128::from(factor)).div_ceil(2) as i64),
        };
        Ok(Self { scale, ..unscaled })
    }

    /// The same without the 1/L: the outputs are the accumulator, exact and L times as large.
    ///
    /// # Errors
    /// Those of [`Widths::new`], and [`Error::RegisterTooNarrow`].
    pub fn with_gain_of_l(factor: u32, bits: u32) -> Result<Self, Error> {
        let widths = Widths::new(factor, bits)?;
        let needed = widths.difference.max(widths.accumulator);
        if needed > R::BITS {
            return Err(Error::RegisterTooNarrow { needed, available: R::BITS });
        }
        Ok(Self {
            factor: factor as usize,
            widths,
            largest: i32::MAX >> (32 - bits),
            scale: Scale::None,
            previous: R::from(0),
            accumulator: R::from(0),
        })
    }

    /// The register widths in use.
    pub fn widths(&self) -> Widths {
        self.widths
    }

    /// Integers are exact, so here the accumulator runs on from segment to segment.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        input: &[R],
        output: &mut [R],
        scale_first: impl Fn(R) -> R,
        scale_last: impl Fn(R) -> R,
    ) -> usize {
        let (lowest, highest) = (R::from(!self.largest), R::from(self.largest));
        let saturate = |sample: R| sample.max(lowest).min(highest);
        let Self { factor, ref mut previous, ref mut accumulator, .. } = *self;
        for_each_segment(factor, previous, input, output, |before, current, outputs| {
            let mut segment = Segment::unscaled(saturate(before), saturate(current), *accumulator);
            segment.held = scale_first(segment.held);
            outputs.fill_with(|| scale_last(segment.step()));
            *accumulator = segment.accumulator;
        })
    }

    /// Times 1/L.
    pub(super) fn scaler(&self) -> impl Fn(R) -> R + use<R> {
        let scale = self.scale;
        move |value| match scale {
            Scale::None => value,
            Scale::Shift(shift) => value >> shift,
            Scale::Multiply(fraction) => value.mul_fraction(fraction),
        }
    }
}

impl<R: Register> Interpolate for FixedInterpolator<R> {
    type Sample = R;

    fn factor(&self) -> usize {
        self.factor
    }

    fn process(&mut self, input: &[R], output: &mut [R]) -> usize {
        self.run(input, output, |difference| difference, self.scaler())
    }

    fn reset(&mut self) {
        self.previous = R::from(0);
        self.accumulator = R::from(0);
    }
}

#[derive(Clone, Copy, Debug)]
enum Scale {
    None,
    Shift(u32),
    /// 2^64 / L.
    Multiply(i64),
}
