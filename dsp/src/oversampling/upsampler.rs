//! One channel's half-bands, up to the front rate.

use super::allpass::{self, Chains};
use super::cascade::{Ladder, Plan};
use super::design::{Filters, INNER_PAIRS};
use super::rows::{Knots, Row};
use super::{fir, route};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::*;
use crate::settings::Phase;

#[derive(Clone)]
pub struct Upsampler {
    ladder: Ladder,
    /// The first half-band's output, before droop correction.
    uncorrected: [Row; 2],
    chains: Chains,
    /// This is the state of the allpass section that pads the latency in minimum phase.
    fraction: f32,
    /// The rows still hold a chunk of this many frames.
    frames: usize,
}

/// What an [`Upsampler`] reads.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub input: &'a DelayLine,
    /// How many frames before the input's current chunk to start.
    pub late: usize,
    /// A smooth signal to subtract, from one frame before the chunk. It joins behind the first
    /// half-band, so it may know [`route::Route::foresight`] frames of what is to come.
    pub bump: Option<&'a [f32]>,
}

impl Upsampler {
    pub fn new() -> Self {
        let (uncorrected, chains) = ([Row::SILENT; 2], Default::default());
        Self { ladder: Ladder::new(), uncorrected, chains, fraction: 0.0, frames: 0 }
    }

    /// How far back into its input it reads, on any route that has no extra delay.
    pub fn history(filters: &Filters) -> usize {
        route::latency(filters, Phase::Linear) + filters.first.span()
    }

    pub fn clear(&mut self) {
        self.ladder.clear();
        self.uncorrected.fill(Row::SILENT);
        (self.chains, self.fraction) = Default::default();
    }

    /// Takes a chunk up.
    pub fn process(&mut self, plan: Plan, source: Source) {
        match plan.route.phase {
            Phase::Linear => vectorized!(plan.isa, simd => self.by_fir(simd, plan, source)),
            Phase::Minimum => vectorized!(plan.isa, simd => self.by_allpass(simd, plan, source)),
        }
    }

    /// The chunk last taken up.
    #[inline(always)]
    pub fn rows(&self, plan: Plan) -> &[Row] {
        self.ladder.at(plan.route.front)
    }

    /// That chunk, as the knots of the interpolator's segments.
    #[inline(always)]
    pub fn knots(&self, plan: Plan) -> Knots<'_> {
        Knots::new(self.rows(plan), plan.route.lag)
    }

    #[inline(always)]
    fn by_fir<S: Simd>(&mut self, simd: S, plan: Plan, Source { input, late, bump }: Source) {
        let Plan { filters, route, frames, .. } = plan;
        self.advance(plan);
        if route.front == 1 {
            let row = &mut self.ladder.at_mut(1)[0].chunk_mut()[..frames];
            row.copy_from_slice(&input.delayed(late + route.input_delay)[..frames]);
            if let Some(bump) = bump {
                row.iter_mut().zip(&bump[1..]).for_each(|(sample, bump)| *sample -= bump);
            }
            return;
        }
        filters.first.up(simd, (input, late + route.input_delay), &mut self.uncorrected, frames);
        self.correct(simd, plan);
        if let (Some(bump), [between, on]) = (bump, self.ladder.at_mut(2)) {
            let rows = between.chunk_mut().iter_mut().zip(on.chunk_mut());
            for ((between, on), (before, now)) in rows.zip(bump.iter().zip(&bump[1..=frames])) {
                *between -= 0.5 * (before + now);
                *on -= now;
            }
        }
        for half_band in 1..route.half_bands() {
            let (taps, (low, high)) = (&filters.fir[half_band], self.ladder.around(half_band));
            match half_band {
                1 => fir::up::<S, 2, { INNER_PAIRS[0] }>(simd, taps, low, high, frames),
                2 => fir::up::<S, 4, { INNER_PAIRS[1] }>(simd, taps, low, high, frames),
                _ => fir::up::<S, 8, { INNER_PAIRS[2] }>(simd, taps, low, high, frames),
            }
        }
    }

    #[inline(always)]
    fn by_allpass<S: Simd>(&mut self, simd: S, plan: Plan, source: Source) {
        let Plan { filters, route, frames, .. } = plan;
        self.advance(plan);
        let input = &source.input.delayed(route.input_delay)[..frames];
        let padded = &mut self.ladder.at_mut(1)[0].chunk_mut()[..frames];
        allpass::delay(route.fraction, &mut self.fraction, input, padded);
        if route.front > 1 {
            self.chains.first_up(simd, &filters.allpass, padded, &mut self.uncorrected);
            self.correct(simd, plan);
        }
        if route.front > 2 {
            let (low, high) = self.ladder.around_later(route.front);
            self.chains.later_up(simd, &filters.allpass, low, high, frames);
        }
    }

    #[inline(always)]
    fn correct<S: Simd>(&mut self, simd: S, plan: Plan) {
        let (even, odd) = self.ladder.at_mut(2).split_at_mut(1);
        let corrected = [even[0].chunk_mut(), odd[0].chunk_mut()];
        plan.route.droop[0].apply(simd, &self.uncorrected, corrected, plan.frames);
    }

    /// Makes the last chunk the past.
    #[inline(always)]
    fn advance(&mut self, plan: Plan) {
        let frames = core::mem::replace(&mut self.frames, plan.frames);
        self.ladder.advance(Plan { frames, ..plan });
        for row in &mut self.uncorrected {
            row.advance(frames);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::realtime::{CHUNK, peaks, simd::Isa};
    use crate::settings::Front;

    #[test]
    fn no_sample_rises_above_the_quick_bound_or_outlasts_its_window() {
        for filters in [44_100.0, 48e3, 96e3].map(|rate| Filters::new(rate).unwrap()) {
            for front in [Front::X2, Front::X4, Front::X8, Front::X16] {
                for factor in [1, 2, 64] {
                    let route = &route::Route::new(&filters, front, factor, Phase::Linear);
                    let plan = Plan { isa: Isa::detect(), filters: &filters, route, frames: CHUNK };
                    let (mut upsampler, mut input) =
                        (Upsampler::new(), DelayLine::new(Upsampler::history(&filters)));
                    input.chunk_mut()[0] = 1.0;
                    upsampler.process(plan, Source { input: &input, late: 0, bump: None });
                    for row in upsampler.rows(plan) {
                        let span = route::latency(&filters, Phase::Linear) + 2;
                        let (taps, after) = row.chunk().split_at(span);
                        peaks::assert_bounded(taps);
                        assert!(after.iter().all(|&tap| tap == 0.0));
                    }
                }
            }
        }
    }
}
