//! The output gain, which comes before the guard, and the bypass, which comes after it.

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::cross_fade;
use crate::realtime::ramp::Ramp;

pub struct Output {
    pub gain: Ramp,
    /// This share of the output is the delayed input.
    bypass: Ramp,
}

impl Output {
    /// Replaces `output` with `input`, as far as the bypass is on.
    #[inline(always)]
    pub fn bypass(&self, output: &mut [f32], input: &[f32]) {
        if self.bypass.stays_at(1.0) {
            output.copy_from_slice(&input[..output.len()]);
        } else if !self.bypass.stays_at(0.0) {
            cross_fade(output, input, self.bypass.values());
        }
    }
}

impl Stage for Output {
    fn new(context: &Context, _: usize) -> Self {
        Self { gain: context.scale_ramp(), bypass: context.fade_ramp() }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(_: &Context, _: Switches) -> usize {
        0
    }

    fn linear_range(&self) -> Option<f32> {
        ANY_LEVEL
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.gain.jump(controls.output_gain);
        self.bypass.jump(controls.bypass);
    }

    fn set(&mut self, controls: &Controls) {
        self.gain.aim(controls.output_gain);
        self.bypass.aim(controls.bypass);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.gain, &mut self.bypass].into_iter()
    }
}
