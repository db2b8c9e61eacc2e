//! One channel's half-bands, from the front rate down.

use super::allpass::Chains;
use super::cascade::{Ladder, Plan};
use super::decimator;
use super::design::{Filters, INNER_PAIRS};
use super::fir;
use super::rows::Row;
use crate::realtime::Block;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::*;
use crate::settings::Phase;

#[derive(Clone)]
pub struct Downsampler {
    ladder: Ladder,
    /// The last half-band reads further back than a row does, so its input has lines of its own.
    corrected: [DelayLine; 2],
    chains: Chains,
    /// This is the rising side of the previous chunk's last segment.
    carry: f32,
}

impl Downsampler {
    pub fn new(filters: &Filters) -> Self {
        let line = DelayLine::new(filters.first.span());
        let (corrected, chains) = ([line.clone(), line], Default::default());
        Self { ladder: Ladder::new(), corrected, chains, carry: 0.0 }
    }

    pub fn clear(&mut self) {
        self.ladder.clear();
        self.corrected.iter_mut().for_each(DelayLine::clear);
        (self.chains, self.carry) = Default::default();
    }

    /// The rows that the next chunk is decimated into.
    #[inline(always)]
    pub fn rows(&mut self, plan: Plan) -> &mut [Row] {
        self.ladder.top_mut(plan.route.front)
    }

    /// Takes that chunk down.
    pub fn process(&mut self, plan: Plan, output: &mut Block) {
        vectorized!(plan.isa, simd => {
            let rows = self.ladder.top_mut(plan.route.front);
            decimator::join_frames(simd, rows, &mut self.carry, plan.frames);
            match plan.route.phase {
                _ if plan.route.front == 1 => output.copy_from_slice(rows[0].chunk()),
                Phase::Linear => self.by_fir(simd, plan, output),
                Phase::Minimum => self.by_allpass(simd, plan, output),
            }
        });
    }

    #[inline(always)]
    fn by_fir<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut Block) {
        let Plan { filters, route, frames, .. } = plan;
        for half_band in (1..route.half_bands()).rev() {
            let (taps, (low, high)) = (&filters.fir[half_band], self.ladder.around(half_band));
            match half_band {
                1 => fir::down::<S, 2, { INNER_PAIRS[0] }>(simd, taps, high, low, frames),
                2 => fir::down::<S, 4, { INNER_PAIRS[1] }>(simd, taps, high, low, frames),
                _ => fir::down::<S, 8, { INNER_PAIRS[2] }>(simd, taps, high, low, frames),
            }
        }
        self.correct(simd, plan);
        filters.first.down(simd, &self.corrected, output, frames);
        self.advance(plan);
    }

    #[inline(always)]
    fn by_allpass<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut Block) {
        let Plan { filters, route, frames, .. } = plan;
        if route.front > 2 {
            let (low, high) = self.ladder.around_later(route.front);
            self.chains.later_down(simd, &filters.allpass, high, low, frames);
        }
        self.correct(simd, plan);
        let corrected = self.corrected.each_ref().map(|line| line.delayed(0));
        self.chains.first_down(simd, &filters.allpass, corrected, &mut output[..frames]);
        self.advance(plan);
    }

    #[inline(always)]
    fn correct<S: Simd>(&mut self, simd: S, plan: Plan) {
        let corrected = self.corrected.each_mut().map(DelayLine::chunk_mut);
        plan.route.droop[1].apply(simd, self.ladder.at(2), corrected, plan.frames);
    }

    #[inline(always)]
    fn advance(&mut self, plan: Plan) {
        self.ladder.advance(plan);
        for line in &mut self.corrected {
            line.advance(plan.frames);
        }
    }
}
