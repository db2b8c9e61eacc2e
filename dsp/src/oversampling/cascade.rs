//! What the way up and the way down share.

use super::design::{Filters, HALF_BANDS};
use super::route::Route;
use super::rows::Row;
use crate::realtime::simd::*;
use alloc::{boxed::Box, vec};

/// What a cascade needs to know, the same for every channel.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub isa: Isa,
    pub filters: &'a Filters,
    pub route: &'a Route,
    pub frames: usize,
}

/// One signal at every rate. At R times the base rate it is in rows R to 2R.
#[derive(Clone)]
pub struct Ladder(Box<[Row]>);

impl Ladder {
    pub fn new() -> Self {
        Self(vec![Row::SILENT; (2 << HALF_BANDS) + 1].into())
    }

    pub fn clear(&mut self) {
        self.0.fill(Row::SILENT);
    }

    #[inline(always)]
    pub fn at(&self, rate: usize) -> &[Row] {
        &self.0[rate..2 * rate]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, rate: usize) -> &mut [Row] {
        &mut self.0[rate..2 * rate]
    }

    /// The rows at `rate` and one more, which is free since no higher rate is in use.
    #[inline(always)]
    pub fn top_mut(&mut self, rate: usize) -> &mut [Row] {
        &mut self.0[rate..=2 * rate]
    }

    /// The rows below and above `half-band`.
    #[inline(always)]
    pub fn around(&mut self, half_band: usize) -> (&mut [Row], &mut [Row]) {
        let rate = 1 << half_band;
        self.0[rate..4 * rate].split_at_mut(rate)
    }

    /// The rows at twice the base rate and those at `front`, which is more.
    #[inline(always)]
    pub fn around_later(&mut self, front: usize) -> (&mut [Row], &mut [Row]) {
        let (lower, high) = self.0[..2 * front].split_at_mut(front);
        (&mut lower[2..4], high)
    }

    #[inline(always)]
    pub fn advance(&mut self, plan: Plan) {
        for row in &mut self.0[1..2 * plan.route.front] {
            row.advance(plan.frames);
        }
    }
}
