//! The floating-point interpolator.

use super::number::Real;
use super::segment::Segment;
use super::streaming::{Interpolate, checked_factor, for_each_segment};
use crate::error::Error;
use core::array;
use core::ops::Add;

/// Lyons' interpolator for `f32` or `f64`: at most one multiply per output, and no drift.
///
/// Every input reappears exactly, and a NaN spoils only the two segments that touch it.
#[derive(Clone, Debug)]
pub struct FloatInterpolator<T> {
    factor: usize,
    /// How far along a segment its first outputs lie: 1/L, 2/L..., or 1, 2... with a gain of L.
    positions: [T; LANES],
    has_gain_of_l: bool,
    previous: T,
}

impl<T: Real> FloatInterpolator<T> {
    /// An interpolator by `factor` with a gain of one.
    ///
    /// # Errors
    /// [`Error::ZeroFactor`].
    pub fn new(factor: u32) -> Result<Self, Error> {
        let unscaled = Self::with_gain_of_l(factor)?;
        let positions = unscaled.positions.map(|index| index / T::from_count(unscaled.factor));
        Ok(Self { positions, has_gain_of_l: false, ..unscaled })
    }

    /// An interpolator by `factor` without the 1/L, so that its outputs are L times as large.
    /// It has no multiply at all.
    ///
    /// # Errors
    /// [`Error::ZeroFactor`].
    pub fn with_gain_of_l(factor: u32) -> Result<Self, Error> {
        let factor = checked_factor(factor)?;
        Ok(Self {
            factor,
            positions: array::from_fn(|lane| T::from_count(lane + 1)),
            has_gain_of_l: true,
            previous: T::from_count(0),
        })
    }
}

/// Compiles `$body` once for each small `$count`, where loop control would cost more than the work.
macro_rules! with_small_as_constant {
    ($count:ident => $body:block) => {
        with_small_as_constant!($count => $body, 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($count:ident => $body:block, $($small:literal)*) => {
        match $count {
            $($small => {
                let $count = $small;
                $body
            })*
            _ => $body,
        }
    };
}

impl<T: Real> Interpolate for FloatInterpolator<T> {
    type Sample = T;

    fn factor(&self) -> usize {
        self.factor
    }

    fn process(&mut self, input: &[T], output: &mut [T]) -> usize {
        let Self { factor, positions, has_gain_of_l, ref mut previous } = *self;
        if has_gain_of_l {
            let mut start = times(*previous, factor);
            for_each_segment(factor, previous, input, output, |before, current, outputs| {
                let end = times(current, factor);
                fill(Segment::unscaled(before, current, start), end, outputs);
                start = end;
            })
        } else if factor >= LANES {
            let groups = factor.saturating_sub(LANES + 1).div_ceil(LANES).max(1);
            with_small_as_constant!(groups => {
                for_each_segment(factor, previous, input, output, |before, current, outputs| {
                    fill_in_lanes(before, current, positions, groups, outputs);
                })
            })
        } else {
            for_each_segment(factor, previous, input, output, |before, current, outputs| {
                fill(Segment::scaled(before, current, positions[0]), current, outputs);
            })
        }
    }

    fn reset(&mut self) {
        self.previous = T::from_count(0);
    }
}

/// `count` times `value` by doubling and adding: the restart that stops drift, with no multiply.
#[inline(always)]
fn times<T: Real>(value: T, count: usize) -> T {
    let bits = (0..count.ilog2()).rev().map(|bit| count >> bit & 1 == 1);
    bits.fold(value, |sum, is_set| if is_set { sum + sum + value } else { sum + sum })
}

/// Accumulates all outputs but the last, which is known exactly.
#[inline(always)]
fn fill<T: Real>(mut segment: Segment<T>, end: T, outputs: &mut [T]) {
    if let Some((last, others)) = outputs.split_last_mut() {
        others.fill_with(|| segment.step());
        *last = end;
    }
}

/// The same with four accumulators side by side, so that a store writes four outputs. After
/// `groups` of those, the last five are counted back from the end, and may overlap them.
#[inline(always)]
fn fill_in_lanes<T: Real>(
    start: T,
    end: T,
    positions: [T; LANES],
    groups: usize,
    outputs: &mut [T],
) {
    let rise = end - start;
    let offsets = positions.map(|position| rise * position);
    let mut segment = Segment {
        accumulator: Lanes([start; LANES]) + Lanes(offsets),
        held: Lanes([offsets[LANES - 1]; LANES]),
    };
    if let [first, others @ ..] = &mut outputs.as_chunks_mut::<LANES>().0[..groups] {
        *first = segment.accumulator.0;
        others.fill_with(|| segment.step().0);
    }
    if let Some((last, others)) = outputs.split_last_mut() {
        if let Some(near) = others.last_chunk_mut::<LANES>() {
            *near = array::from_fn(|lane| end - offsets[LANES - 1 - lane]);
        }
        *last = end;
    }
}

/// The vector width that every target has, so that no run-time choice is needed.
const LANES: usize = 4;

#[derive(Clone, Copy)]
struct Lanes<T>([T; LANES]);

impl<T: Real> Add for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(array::from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}
