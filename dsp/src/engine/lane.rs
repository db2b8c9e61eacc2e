//! One signal on its way up to a curve.

use super::clipped::Extremes;
use super::context::Context;
use super::detail::Detail;
use crate::oversampling::cascade::Plan;
use crate::oversampling::rise::{Rise, Source};
use crate::oversampling::route;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::{LANES, Simd, vectorized};
use crate::realtime::{Block, CHUNK};
use crate::settings::Phase;

#[derive(Clone)]
pub struct Lane {
    pub input: DelayLine,
    pub extremes: Extremes,
    pub detail: Detail,
    pub rise: Rise,
}

impl Lane {
    pub fn new(context: &Context) -> Self {
        let Context { filters, padding, detail, .. } = context;
        let catch_up = route::memory(filters).next_multiple_of(LANES);
        Self {
            input: DelayLine::new(Rise::reach(filters) + padding + catch_up),
            extremes: Extremes::default(),
            detail: Detail::new(detail, context.latency(Phase::Linear) + 1),
            rise: Rise::new(),
        }
    }

    pub fn clear(&mut self) {
        self.input.clear();
        self.extremes = Extremes::default();
        self.detail.clear();
        self.rise.clear();
    }

    /// Looks at the chunk in `input`. Returns the frames whose samples `gain` takes above `bound`.
    #[inline(always)]
    pub fn listen<S: Simd>(
        &mut self,
        simd: S,
        context: &Context,
        gain: &Block,
        detail: Option<&Block>,
        bound: f32,
        frames: usize,
    ) -> FrameSet {
        let (samples, mut driven) = (self.input.chunk_mut(), [0.0; CHUNK]);
        samples[frames..frames.next_multiple_of(LANES)].fill(0.0);
        self.extremes.watch(simd, samples, gain, &mut driven, frames);
        if detail.is_some() && peaks::above(simd, &driven, 1.0, frames) != 0 {
            self.detail.wake();
        }
        if self.detail.is_busy() {
            let (kernel, controls) = (&context.detail, [gain, detail.unwrap_or(&[0.0; CHUNK])]);
            vectorized!(context.path, simd => self.detail.process(simd, kernel, samples, controls, frames));
        }
        peaks::above(simd, &driven, bound, frames)
    }

    /// Takes up the chunk that starts `late` frames ago.
    pub fn rise(&mut self, context: &Context, plan: Plan, late: usize) {
        // Frames that were skipped had no bump.
        let bump = match late {
            0 => self.detail.bump(&context.detail, plan.route.foresight(plan.filters) + 1),
            _ => None,
        };
        self.rise.process(plan, Source { input: &self.input, late, bump });
    }

    /// Ends a chunk.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.input.advance(frames);
        self.detail.advance(frames);
    }
}
