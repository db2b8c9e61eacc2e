//! What every interpolator offers, and the walk over its input that they share.

use crate::error::Error;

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
pub(super) fn for_each_segment<T: Copy>(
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
