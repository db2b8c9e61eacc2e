//! The way down by L: the interpolator's transpose, a triangle of 2L - 1 taps.
//!
//! Each segment feeds the falling side of one triangle and the rising side of the next. Two running
//! sums give both: the sum of sums weighs the samples L - 1 down to 0, and L times the plain sum
//! less that weighs them 1 up to L. So the top rate needs no multiply.
//!
//! The decimator writes one row more than the front rate has. It holds the rising side of each frame's
//! last segment, which belongs to the first triangle of the next frame.

use super::rows::Row;
use crate::realtime::Block;
use crate::realtime::simd::*;

/// The two running sums over one segment.
#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    pub plain: Floats<S>,
    pub of_sums: Floats<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { plain: splat(simd, 0.0), of_sums: splat(simd, 0.0) }
    }

    #[inline(always)]
    pub fn add(&mut self, sample: Floats<S>) {
        self.of_sums += self.plain;
        self.plain += sample;
    }
}

/// What the triangle of one L is made of.
#[derive(Clone, Copy)]
pub struct Triangle {
    length: f32,
    /// One over its own gain of L².
    scale: f32,
}

impl Triangle {
    pub fn new(factor: usize) -> Self {
        Self { length: factor as f32, scale: 1.0 / (factor * factor) as f32 }
    }

    /// Writes the triangles of the vector at `frame` to `rows`, times `level`. It asks for the `sums`
    /// of each of the `segments` in turn.
    #[inline(always)]
    pub fn write<S: Simd, T>(
        self,
        rows: &mut [Row],
        frame: usize,
        level: Floats<S>,
        segments: impl IntoIterator<Item = T>,
        mut sums: impl FnMut(T) -> Sums<S>,
    ) {
        let Some((last, rows)) = rows.split_last_mut() else { return };
        let (level, mut rising) = (level * self.scale, splat(level.token(), 0.0));
        for (row, segment) in rows.iter_mut().zip(segments) {
            let Sums { plain, of_sums } = sums(segment);
            row.store(frame, (rising + of_sums) * level);
            rising = plain.mul_sub(self.length, of_sums);
        }
        last.store(frame, rising * level);
    }

    /// Takes `level` times the lines through `knots` up by L and down again, in one step. The vector
    /// at `frame` of each of the `rows` becomes what `join` makes of that and of what it held.
    #[inline(always)]
    pub fn join_lines<S: Simd>(
        self,
        simd: S,
        knots: &[&Block],
        level: Floats<S>,
        rows: &mut [Row],
        frame: usize,
        join: impl Fn(Floats<S>, Floats<S>) -> Floats<S>,
    ) {
        // These give the two sides of a straight segment from its ends.
        let (across, skew) = ((1.0 - self.scale) / 6.0, 0.5 / self.length);
        let (on_start, on_end, across) =
            (level * (0.5 - skew - across), level * (0.5 + skew - across), level * across);
        let ([first, ends @ ..], [rows @ .., last]) = (knots, rows) else { return };
        let (mut start, mut rising) = (load(simd, *first, frame), splat(simd, 0.0));
        for (row, &end) in rows.iter_mut().zip(ends) {
            let end = load(simd, end, frame);
            let complete = start.mul_add(on_start, end.mul_add(across, rising));
            row.store(frame, join(complete, load(simd, row.chunk(), frame)));
            (start, rising) = (end, end.mul_add(on_end, start * across));
        }
        last.store(frame, join(rising, load(simd, last.chunk(), frame)));
    }
}

/// Moves the last of `rows` into the first, one frame later. `carry` crosses to the next chunk.
#[inline(always)]
pub fn join_frames<S: Simd>(simd: S, rows: &mut [Row], carry: &mut f32, frames: usize) {
    let [first, .., last] = rows else { return };
    for frame in vector_starts(simd, frames) {
        let risen = load(simd, last.chunk(), frame).shift_elements_right::<1>(*carry);
        first.store(frame, load(simd, first.chunk(), frame) + risen);
        *carry = last.chunk()[frames.min(frame + lanes(simd)) - 1];
    }
}
