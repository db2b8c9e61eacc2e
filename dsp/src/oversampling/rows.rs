//! How an oversampled signal lies in memory.
//!
//! At R times the base rate it is R rows: row p holds the p-th sample of every frame. A vector
//! is then the same sample of 16 frames at every rate. Changing the rate needs no shuffles, and
//! one vector of parameter values serves a whole column.

use crate::realtime::CHUNK;
use crate::realtime::simd::{Floats, LANES, Simd, load, store};

/// Frames kept from earlier chunks.
const PAST: usize = LANES;

#[derive(Clone)]
#[repr(align(64))]
pub struct Row([f32; PAST + CHUNK]);

impl Row {
    pub const SILENT: Self = Self([0.0; PAST + CHUNK]);

    #[inline(always)]
    pub fn chunk(&self) -> &[f32] {
        &self.0[PAST..]
    }

    #[inline(always)]
    pub fn chunk_mut(&mut self) -> &mut [f32] {
        &mut self.0[PAST..]
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, frame: usize, vector: Floats<S>) {
        store(vector, &mut self.0, PAST + frame);
    }

    /// Makes the first `frames` of the chunk the past.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, frames: usize) {
        store(load(simd, &self.0, frames), &mut self.0, 0);
    }
}

/// The samples that lie `delay` samples before row `phase`, for the frames from `frame` on.
/// The number of rows is a power of two.
#[inline(always)]
pub fn delayed<S: Simd>(
    simd: S,
    rows: &[Row],
    frame: usize,
    phase: usize,
    delay: usize,
) -> Floats<S> {
    let position = PAST * rows.len() + phase - delay;
    let (row, column) = (position & (rows.len() - 1), position >> rows.len().trailing_zeros());
    load(simd, &rows[row].0, frame + column)
}
