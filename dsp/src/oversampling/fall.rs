//! One channel's half-band stages, from the front rate down.

use super::allpass::Chains;
use super::cascade::{Ladder, Plan};
use super::decimator::Decimator;
use super::design::{Filters, INNER_PAIRS, STAGES};
use super::fir;

use crate::realtime::Block;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{Simd, vectorized};
use crate::settings::Phase;

#[derive(Clone)]
pub struct Fall {
    ladder: Ladder,
    /// The last stage's input, which reaches further back than a row does.
    corrected: [DelayLine; 2],
    chains: [Chains; STAGES],
    carry: f32,
}

impl Fall {
    pub fn new(filters: &Filters) -> Self {
        let line = DelayLine::new(filters.first.reach());
        let (corrected, chains) = ([line.clone(), line], Default::default());
        Self { ladder: Ladder::new(), corrected, chains, carry: 0.0 }
    }

    pub fn clear(&mut self) {
        self.ladder.clear();
        self.corrected.iter_mut().for_each(DelayLine::clear);
        (self.chains, self.carry) = Default::default();
    }

    /// Where the next chunk goes in.
    #[inline(always)]
    pub fn decimator(&mut self, plan: Plan) -> Decimator<'_> {
        Decimator { rows: self.ladder.at_mut(plan.route.front), carry: &mut self.carry }
    }

    /// Takes that chunk down.
    pub fn process(&mut self, plan: Plan, output: &mut Block) {
        match plan.route.phase {
            _ if plan.route.front == 1 => output.copy_from_slice(self.ladder.at(1)[0].chunk()),
            Phase::Linear => vectorized!(plan.path, simd => self.by_fir(simd, plan, output)),
            Phase::Minimum => vectorized!(plan.path, simd => self.by_allpass(simd, plan, output)),
        }
    }

    #[inline(always)]
    fn by_fir<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut Block) {
        let Plan { filters, route, frames, .. } = plan;
        for stage in (1..route.stages()).rev() {
            let (taps, (low, high)) = (&filters.fir[stage], self.ladder.around(stage));
            match stage {
                1 => fir::down::<S, 2, { INNER_PAIRS[0] }>(simd, taps, high, low, frames),
                2 => fir::down::<S, 4, { INNER_PAIRS[1] }>(simd, taps, high, low, frames),
                _ => fir::down::<S, 8, { INNER_PAIRS[2] }>(simd, taps, high, low, frames),
            }
        }
        self.correct(simd, plan);
        filters.first.down(simd, &self.corrected, output, frames);
        self.advance(simd, plan);
    }

    #[inline(always)]
    fn by_allpass<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut Block) {
        let Plan { filters, route, frames, .. } = plan;
        for stage in (0..route.stages()).rev() {
            if stage == 0 {
                self.correct(simd, plan);
            }
            let (low, high) = self.ladder.around(stage);
            let sample = |frame: usize, row: usize| match stage {
                0 => self.corrected[row].delayed(0)[frame],
                _ => high[row].chunk()[frame],
            };
            self.chains[stage].down(simd, &filters.allpass[stage], sample, low, frames);
        }
        output.copy_from_slice(self.ladder.at(1)[0].chunk());
        self.advance(simd, plan);
    }

    #[inline(always)]
    fn correct<S: Simd>(&mut self, simd: S, plan: Plan) {
        let corrected = self.corrected.each_mut().map(DelayLine::chunk_mut);
        plan.route.droop[1].apply(simd, self.ladder.at(2), corrected, plan.frames);
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, plan: Plan) {
        self.ladder.advance(simd, plan);
        for line in &mut self.corrected {
            line.advance(plan.frames);
        }
    }
}
