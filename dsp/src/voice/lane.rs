//! One band of one channel, on its way up to its curve.

use super::clipped::Extremes;
use super::context::Context;
use super::detail::Detail;
use crate::oversampling::cascade::Plan;
use crate::oversampling::rise::{Rise, Source};
use crate::realtime::Block;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::vectorized;
use crate::settings::Phase;

#[derive(Clone)]
pub struct Lane {
    pub input: DelayLine,
    pub extremes: Extremes,
    pub detail: Detail,
    pub rise: Rise,
    /// The state of the tilt.
    pub tilt: f32,
}

impl Lane {
    pub fn new(context: &Context) -> Self {
        let Context { filters, padding, detail, catch_up_frames, .. } = context;
        Self {
            input: DelayLine::new(Rise::reach(filters) + padding + catch_up_frames),
            extremes: Extremes::default(),
            detail: Detail::new(detail, context.latency(Phase::Linear) + 1),
            rise: Rise::new(),
            tilt: 0.0,
        }
    }

    pub fn clear(&mut self) {
        self.input.clear();
        self.extremes = Extremes::default();
        self.detail.clear();
        self.rise.clear();
        self.tilt = 0.0;
    }

    /// Runs Detail on the chunk in `input`, with its gain and amount.
    pub fn find_bump(&mut self, context: &Context, controls: [&Block; 2], frames: usize) {
        let (kernel, samples) = (&context.detail, self.input.delayed(0));
        vectorized!(context.path, simd => self.detail.process(simd, kernel, samples, controls, frames));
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
