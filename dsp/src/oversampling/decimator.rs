//! The way down by L: the interpolator's transpose, a triangle of 2L - 1 taps.
//!
//! Each segment feeds the falling side of one triangle and the rising side of the next. Two running
//! sums give both: the sum of sums weighs the samples L - 1 down to 0, and L times the plain sum
//! less that weighs them 1 up to L. So the top rate needs no multiply.
//!
//! The decimator writes one row more than the front rate has. It holds the rising side of each frame's
//! last segment, which belongs to the first triangle of the next frame.

use super::cascade::Plan;
use super::route::Route;
use super::rows::{Row, delayed};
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
    /// The two sides of a straight segment, as weights on its ends.
    line_falling: f32,
    line_rising: f32,
    line_across: f32,
}

impl Triangle {
    pub fn new(factor: usize) -> Self {
        let length = factor as f32;
        let scale = 1.0 / (length * length);
        let (across, skew) = ((1.0 - scale) / 6.0, 0.5 / length);
        Self {
            length,
            scale,
            line_falling: 0.5 - skew - across,
            line_rising: 0.5 + skew - across,
            line_across: across,
        }
    }

    /// What a segment with these `sums` gives to the falling side and to the rising one.
    #[inline(always)]
    pub fn sides<S: Simd>(self, sums: Sums<S>) -> [Floats<S>; 2] {
        [sums.of_sums * self.scale, sums.plain.mul_sub(self.length, sums.of_sums) * self.scale]
    }

    /// The same for a straight line.
    #[inline(always)]
    pub fn sides_of_line<S: Simd, V: Vector<S>>(self, start: V, end: V) -> [V; 2] {
        [
            start.mul_add(self.line_falling, end * self.line_across),
            end.mul_add(self.line_rising, start * self.line_across),
        ]
    }
}

/// Writes the triangles of the vector at `frame` to `rows`, times `level`. `sides` is called for
/// each of the `segments` in turn.
#[inline(always)]
pub fn write_triangles<S: Simd, V: Vector<S>, T>(
    rows: &mut [Row],
    frame: usize,
    level: V,
    segments: impl IntoIterator<Item = T>,
    mut sides: impl FnMut(T) -> [V; 2],
) {
    let Some((last, rows)) = rows.split_last_mut() else { return };
    let mut risen = V::splat(level.token(), 0.0);
    for (row, segment) in rows.iter_mut().zip(segments) {
        let [falling, rising] = sides(segment);
        row.store(frame, (risen + falling) * level);
        risen = rising;
    }
    last.store(frame, risen * level);
}

/// The same, but it adds to what `rows` hold.
#[inline(always)]
pub fn add_triangles<S: Simd, V: Vector<S>, T>(
    rows: &mut [Row],
    frame: usize,
    level: V,
    segments: impl IntoIterator<Item = T>,
    mut sides: impl FnMut(T) -> [V; 2],
) {
    let Some((last, rows)) = rows.split_last_mut() else { return };
    let mut risen = V::splat(level.token(), 0.0);
    for (row, segment) in rows.iter_mut().zip(segments) {
        let [falling, rising] = sides(segment);
        row.add(frame, risen + falling, level);
        risen = rising;
    }
    last.add(frame, risen, level);
}

/// Adds `share` of `input` to `rows`, as if it had gone up by L and come down again.
#[inline(always)]
pub fn add_dry<S: Simd>(simd: S, plan: Plan, input: &[Row], share: &Block, rows: &mut [Row]) {
    let Route { triangle, lag, .. } = *plan.route;
    for frame in vector_starts(simd, plan.frames) {
        add_triangles(rows, frame, load(simd, share, frame), 0..input.len(), #[inline(always)] |phase| {
            let start = delayed(simd, input, frame, phase, lag + 1);
            triangle.sides_of_line(start, delayed(simd, input, frame, phase, lag))
        });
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
