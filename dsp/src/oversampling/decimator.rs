//! The way down by L: the interpolator's transpose, a triangle of 2L - 1 taps.
//!
//! Each segment feeds the falling side of one triangle and the rising side of the next. Two running
//! sums give both: the sum of sums weighs the samples L - 1 down to 0, and L times the plain sum
//! less that weighs them 1 up to L. So the top rate needs no multiply.

use super::rows::Row;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, SimdFloat, load};

/// The rows that a chunk is decimated into.
pub struct Decimator<'a> {
    pub rows: &'a mut [Row],
    /// The rising side left over from the previous chunk's last segment.
    pub carry: &'a mut f32,
}

/// The two running sums over one segment.
#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    pub plain: Floats<S>,
    pub of_sums: Floats<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { plain: Floats::splat(simd, 0.0), of_sums: Floats::splat(simd, 0.0) }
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
    /// The two sums of a straight segment, as weights on its ends.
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
}

/// The triangles of one vector of frames, as they are put together segment by segment.
pub struct Triangles<S: Simd> {
    triangle: Triangle,
    /// The level, with the triangle's scale.
    scale: Floats<S>,
    rising: Floats<S>,
}

impl<S: Simd> Triangles<S> {
    #[inline(always)]
    pub fn new(triangle: Triangle, level: Floats<S>) -> Self {
        Self { triangle, scale: level * triangle.scale, rising: Floats::splat(level.simd, 0.0) }
    }

    /// The triangle that a segment completes. `dry` has the ends of a line to add to it.
    #[inline(always)]
    pub fn next(&mut self, sums: Sums<S>, dry: Option<[Floats<S>; 2]>) -> Floats<S> {
        let Triangle { length, line_falling, line_rising, line_across, .. } = self.triangle;
        let mut complete = sums.of_sums.mul_add(self.scale, self.rising);
        self.rising = sums.plain.mul_sub(length, sums.of_sums) * self.scale;
        if let Some([start, end]) = dry {
            complete += start.mul_add(line_falling, end * line_across);
            self.rising += end.mul_add(line_rising, start * line_across);
        }
        complete
    }

    /// A frame's first triangle rises in the frame before, which is one lane down.
    #[inline(always)]
    pub fn finish(self, decimator: &mut Decimator, frame: usize, frames: usize) {
        let (simd, first) = (self.rising.simd, &mut decimator.rows[0]);
        let risen = Floats::splat(simd, *decimator.carry).slide::<{ LANES - 1 }>(self.rising);
        first.store(frame, load(simd, first.chunk(), frame) + risen);
        *decimator.carry = self.rising[(frames - frame).min(LANES) - 1];
    }
}
