//! Rick Lyons' linear interpolator: difference, hold, accumulate.
//!
//! ```text
//! float:  x(k) -> x(k) - x(k-1) -> hold for L outputs -> times 1/L  -> accumulate -> y(n)
//! fixed:  x(k) -> x(k) - x(k-1) -> hold for L outputs -> accumulate -> times 1/L  -> y(n)
//! ```
//!
//! Each input gives L outputs on the line from the previous input, and the last of them is the
//! input itself: the delay is L - 1 outputs. Nothing here allocates.
//!
//! ```
//! use rampdrive_dsp::interpolator::{FloatInterpolator, Interpolate};
//!
//! let mut interpolator = FloatInterpolator::<f32>::new(4)?;
//! let mut output = [0.0; 8];
//! interpolator.process(&[1.0, -3.0], &mut output);
//! assert_eq!(output, [0.25, 0.5, 0.75, 1.0, 0.0, -1.0, -2.0, -3.0]);
//! # Ok::<(), rampdrive_dsp::Error>(())
//! ```

pub mod comparison;
mod fixed;
mod float;
mod number;
pub(crate) mod segment;

pub use fixed::{FixedInterpolator, Widths};
pub use float::FloatInterpolator;
pub use number::{Real, Register};

use crate::Error;

/// A streaming interpolator. How the input is split into blocks changes nothing.
pub trait Interpolate {
    /// What goes in and comes out.
    type Sample;

    /// The number of outputs per input, L.
    fn factor(&self) -> usize;

    /// Writes L outputs for each input, for as many inputs as `output` has room for, and returns
    /// how many inputs that was.
    fn process(&mut self, input: &[Self::Sample], output: &mut [Self::Sample]) -> usize;

    /// Returns to rest, as if every input so far had been zero.
    fn reset(&mut self);

    /// The delay in output samples, L - 1.
    fn delay(&self) -> usize {
        self.factor() - 1
    }
}

pub(crate) fn checked_factor(factor: u32) -> Result<usize, Error> {
    match factor {
        0 => Err(Error::ZeroFactor),
        _ => Ok(factor as usize),
    }
}

/// Hands `fill` each input with its predecessor and the room for its L outputs.
#[inline(always)]
fn for_each_segment<T: Copy>(
    factor: usize,
    previous: &mut T,
    input: &[T],
    output: &mut [T],
    mut fill: impl FnMut(T, T, &mut [T]),
) -> usize {
    let segments = input.iter().zip(output.chunks_exact_mut(factor));
    let taken = segments.len();
    let mut before = *previous;
    for (&current, outputs) in segments {
        fill(before, current, outputs);
        before = current;
    }
    *previous = before;
    taken
}
