//! How an oversampled signal lies in memory.
//!
//! At R times the base rate it is R rows: row p holds the p-th sample of every frame. A vector
//! is then the same sample of several frames at every rate. Changing the rate needs no shuffles, and
//! one vector of parameter values serves a whole column.

use super::design::HALF_BANDS;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};

/// Frames kept from earlier chunks.
const PAST: usize = 16;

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
    pub fn store<S: Simd>(&mut self, frame: usize, vector: impl Vector<S>) {
        store(vector, &mut self.0, PAST + frame);
    }

    /// Makes the first `frames` of the chunk the past.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.0.copy_within(frames..frames + PAST, 0);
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
    let (row, column) = place(rows, phase, delay);
    load(simd, &rows[row].0, frame + column)
}

#[inline(always)]
fn place(rows: &[Row], phase: usize, delay: usize) -> (usize, usize) {
    let position = PAST * rows.len() + phase - delay;
    (position & (rows.len() - 1), position >> rows.len().trailing_zeros())
}

/// Where a chunk's segments begin and end. Looked up once, they spare the hot loops all indexing.
pub struct Knots<'a> {
    /// This one comes before all the others, and only a bow needs it.
    pub earlier: &'a Block,
    all: [&'a Block; MOST_KNOTS],
    front: usize,
}

/// A frame has a knot at its start, and one at the end of each segment.
pub const MOST_KNOTS: usize = 1 + (1 << HALF_BANDS);

impl<'a> Knots<'a> {
    /// The samples of `rows`, `lag` samples late.
    #[inline(always)]
    pub fn new(rows: &'a [Row], lag: usize) -> Self {
        let block = |phase: usize, delay: usize| {
            let (row, column) = place(rows, phase, delay);
            rows[row].0[column..].first_chunk().unwrap_or(&[0.0; CHUNK])
        };
        let earlier = block(0, lag + 2);
        let mut all = [earlier; MOST_KNOTS];
        for (index, knot) in all[..=rows.len()].iter_mut().enumerate() {
            *knot = block(index, lag + 1);
        }
        Self { earlier, all, front: rows.len() }
    }

    #[inline(always)]
    pub fn all(&self) -> &[&'a Block] {
        &self.all[..=self.front]
    }

    /// Each frame's first segment starts here.
    #[inline(always)]
    pub fn start(&self) -> &'a Block {
        self.all[0]
    }

    /// Each of a frame's segments ends at one of these.
    #[inline(always)]
    pub fn ends(&self) -> &[&'a Block] {
        &self.all()[1..]
    }
}
