//! One channel's half-band stages, up to the front rate and back.

use super::allpass::{self, Chains};
use super::design::{Filters, INNER_PAIRS, STAGES};
use super::fir;
use super::fused::Pass;
use super::route::{self, Route};
use super::rows::Row;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{Path, Simd, vectorized};
use crate::settings::Phase;
use alloc::{boxed::Box, vec};

/// What a cascade needs to know, the same for every channel.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub path: Path,
    pub filters: &'a Filters,
    pub route: &'a Route,
    pub frames: usize,
}

#[derive(Clone)]
pub struct Cascade {
    /// The signal at R times the base rate is in rows R to 2R.
    rising: Box<[Row]>,
    falling: Box<[Row]>,
    /// The first stage's output, before droop correction.
    uncorrected: [Row; 2],
    /// The last stage's input, which reaches further back than a row does.
    corrected: [DelayLine; 2],
    memory: Memory,
}

#[derive(Clone, Copy, Default)]
struct Memory {
    up: [Chains; STAGES],
    down: [Chains; STAGES],
    fraction: f32,
    decimator: f32,
}

impl Cascade {
    pub fn new(filters: &Filters) -> Self {
        let ladder: Box<[Row]> = vec![Row::SILENT; 2 << STAGES].into();
        let line = DelayLine::new(fir::reach(filters.fir[0].len()));
        Self {
            rising: ladder.clone(),
            falling: ladder,
            uncorrected: [Row::SILENT; 2],
            corrected: [line.clone(), line],
            memory: Memory::default(),
        }
    }

    /// How far back into its input a cascade reads, on any route.
    pub fn reach(filters: &Filters) -> usize {
        route::latency(filters, Phase::Linear) + fir::reach(filters.fir[0].len())
    }

    pub fn clear(&mut self) {
        self.rising.fill(Row::SILENT);
        self.falling.fill(Row::SILENT);
        self.uncorrected.fill(Row::SILENT);
        self.corrected.iter_mut().for_each(DelayLine::clear);
        self.memory = Memory::default();
    }

    /// Takes the current chunk of `input` up, through `fused`, and down into a whole `Block`.
    pub fn process(
        &mut self,
        plan: Plan,
        input: &DelayLine,
        output: &mut [f32],
        fused: impl FnOnce(Pass),
    ) {
        self.up(plan, input);
        let Route { front, factor, lag, .. } = *plan.route;
        fused(Pass {
            input: &self.rising[front..2 * front],
            output: &mut self.falling[front..2 * front],
            carry: &mut self.memory.decimator,
            factor,
            lag,
            frames: plan.frames,
        });
        self.down(plan, output);
    }

    fn up(&mut self, plan: Plan, input: &DelayLine) {
        match plan.route.phase {
            Phase::Linear => vectorized!(plan.path, simd => self.fir_up(simd, plan, input)),
            Phase::Minimum => vectorized!(plan.path, simd => self.allpass_up(simd, plan, input)),
        }
    }

    fn down(&mut self, plan: Plan, output: &mut [f32]) {
        match plan.route.phase {
            _ if plan.route.front == 1 => output.copy_from_slice(self.falling[1].chunk()),
            Phase::Linear => vectorized!(plan.path, simd => self.fir_down(simd, plan, output)),
            Phase::Minimum => vectorized!(plan.path, simd => self.allpass_down(simd, plan, output)),
        }
        vectorized!(plan.path, simd => self.advance(simd, plan));
    }

    #[inline(always)]
    fn fir_up<S: Simd>(&mut self, simd: S, plan: Plan, input: &DelayLine) {
        let Plan { filters, route, frames, .. } = plan;
        if route.front == 1 {
            let input = &input.delayed(route.input_delay)[..frames];
            return self.rising[1].chunk_mut()[..frames].copy_from_slice(input);
        }
        let input = input.delayed(route.input_delay + fir::reach(filters.fir[0].len()));
        fir::first_up(simd, &filters.fir[0], input, &mut self.uncorrected, frames);
        self.correct_rising(simd, plan);
        for stage in 1..route.stages() {
            let (taps, (low, high)) = (&filters.fir[stage], rungs(&mut self.rising, stage));
            match stage {
                1 => fir::up::<S, 2, { INNER_PAIRS[0] }>(simd, taps, low, high, frames),
                2 => fir::up::<S, 4, { INNER_PAIRS[1] }>(simd, taps, low, high, frames),
                _ => fir::up::<S, 8, { INNER_PAIRS[2] }>(simd, taps, low, high, frames),
            }
        }
    }

    #[inline(always)]
    fn fir_down<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut [f32]) {
        let Plan { filters, route, frames, .. } = plan;
        for stage in (1..route.stages()).rev() {
            let (taps, (low, high)) = (&filters.fir[stage], rungs(&mut self.falling, stage));
            match stage {
                1 => fir::down::<S, 2, { INNER_PAIRS[0] }>(simd, taps, high, low, frames),
                2 => fir::down::<S, 4, { INNER_PAIRS[1] }>(simd, taps, high, low, frames),
                _ => fir::down::<S, 8, { INNER_PAIRS[2] }>(simd, taps, high, low, frames),
            }
        }
        self.correct_falling(simd, plan);
        fir::first_down(simd, &filters.fir[0], &self.corrected, output, frames);
    }

    #[inline(always)]
    fn allpass_up<S: Simd>(&mut self, simd: S, plan: Plan, input: &DelayLine) {
        let Plan { filters, route, frames, .. } = plan;
        let input = &input.delayed(route.input_delay)[..frames];
        for (padded, &sample) in self.rising[1].chunk_mut().iter_mut().zip(input) {
            *padded = allpass::section(route.fraction, sample, &mut self.memory.fraction);
        }
        for stage in 0..route.stages() {
            let (low, high) = rungs(&mut self.rising, stage);
            let high = if stage == 0 { &mut self.uncorrected } else { high };
            self.memory.up[stage].up(simd, &filters.allpass[stage], low, high, frames);
            if stage == 0 {
                self.correct_rising(simd, plan);
            }
        }
    }

    #[inline(always)]
    fn allpass_down<S: Simd>(&mut self, simd: S, plan: Plan, output: &mut [f32]) {
        let Plan { filters, route, frames, .. } = plan;
        for stage in (0..route.stages()).rev() {
            if stage == 0 {
                self.correct_falling(simd, plan);
            }
            let (low, high) = rungs(&mut self.falling, stage);
            let sample = |frame: usize, row: usize| match stage {
                0 => self.corrected[row].delayed(0)[frame],
                _ => high[row].chunk()[frame],
            };
            self.memory.down[stage].down(simd, &filters.allpass[stage], sample, low, frames);
        }
        output.copy_from_slice(self.falling[1].chunk());
    }

    #[inline(always)]
    fn correct_rising<S: Simd>(&mut self, simd: S, plan: Plan) {
        let (even, odd) = self.rising[2..4].split_at_mut(1);
        let corrected = [even[0].chunk_mut(), odd[0].chunk_mut()];
        plan.route.droop[0].apply(simd, &self.uncorrected, corrected, plan.frames);
    }

    #[inline(always)]
    fn correct_falling<S: Simd>(&mut self, simd: S, plan: Plan) {
        let corrected = self.corrected.each_mut().map(DelayLine::chunk_mut);
        plan.route.droop[1].apply(simd, &self.falling[2..4], corrected, plan.frames);
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, plan: Plan) {
        let used = 1..2 * plan.route.front;
        for rows in [&mut self.rising[used.clone()], &mut self.falling[used], &mut self.uncorrected]
        {
            for row in rows {
                row.advance(simd, plan.frames);
            }
        }
        for line in &mut self.corrected {
            line.advance(plan.frames);
        }
    }
}

/// The rows below and above `stage`.
#[inline(always)]
fn rungs(ladder: &mut [Row], stage: usize) -> (&mut [Row], &mut [Row]) {
    let rate = 1 << stage;
    ladder[rate..4 * rate].split_at_mut(rate)
}
