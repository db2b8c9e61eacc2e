//! Holds the output under the ceiling.
//!
//! Downsampling a clipped signal overshoots. A second clip would bring the aliasing back, so the
//! guard turns all channels down together, smoothly, just before a peak. Under the ceiling its
//! gain is exactly 1.

mod envelope;
mod slots;
mod sustain;
mod true_peak;

use super::Stage;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::{Guard, Phase};
use alloc::{boxed::Box, vec};
use envelope::Envelope;
use sustain::Sustain;
use true_peak::TruePeak;
pub use true_peak::true_peak;

const LOOK_AHEAD_MS: f64 = 0.75;
/// At low rates the gain must still be slow beside the true-peak filter.
const LEAST_LOOK_AHEAD: usize = 32;

pub struct PeakGuard {
    kind: Guard,
    ceiling: Ramp,
    /// Each channel waits here for its gain.
    lines: Box<[DelayLine]>,
    true_peak: TruePeak,
    sustain: Sustain,
    envelope: Envelope,
    /// The lines delay by this many frames. At zero there is no look-ahead.
    latency: usize,
    /// For each frame this holds the peak as a multiple of the ceiling, and then the gain for it.
    scratch: Block,
    /// The gain is not 1 throughout this chunk.
    is_acting: bool,
    least_gain: f32,
}

impl Stage for PeakGuard {
    fn new(context: &Context, channels: usize) -> Self {
        let (rate, look_ahead) = (context.sample_rate, look_ahead(context));
        Self {
            kind: Guard::Off,
            ceiling: context.scale_ramp(),
            lines: vec![DelayLine::new(look_ahead + 2 * true_peak::DELAY); channels].into(),
            true_peak: TruePeak::new(),
            sustain: Sustain::new(rate),
            envelope: Envelope::new(rate, look_ahead),
            latency: 0,
            scratch: [0.0; CHUNK],
            is_acting: false,
            least_gain: 1.0,
        }
    }

    /// It is the same whichever guard is on, so that it can be switched while playing.
    fn latency(context: &Context, layout: Layout) -> usize {
        match layout.phase {
            Phase::Linear => true_peak::DELAY + look_ahead(context),
            Phase::Minimum => 0,
        }
    }

    /// Its gain can take longer to return, but that makes no sound out of silence.
    fn history(context: &Context, _: Switches) -> usize {
        2 * true_peak::DELAY + look_ahead(context)
    }

    /// It hears the output gain, so no level at the curve says that it rests.
    fn linear_range(&self) -> Option<f32> {
        None
    }

    fn reset(&mut self, context: &Context, controls: &Controls) {
        (self.kind, self.least_gain) = (controls.guard, 1.0);
        self.ceiling.jump(controls.guard_ceiling);
        self.latency = Self::latency(context, controls.layout);
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.sustain.clear();
        self.envelope.restart(self.latency.saturating_sub(true_peak::DELAY));
    }

    fn set(&mut self, controls: &Controls) {
        self.kind = controls.guard;
        self.ceiling.aim(controls.guard_ceiling);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        core::iter::once(&mut self.ceiling)
    }

    #[inline(always)]
    fn end_chunk(&mut self, frames: usize) {
        self.lines.iter_mut().for_each(|line| line.advance(frames));
    }
}

fn look_ahead(context: &Context) -> usize {
    context.frames_in(LOOK_AHEAD_MS).max(LEAST_LOOK_AHEAD)
}

impl PeakGuard {
    /// The room for a channel's next chunk.
    #[inline(always)]
    pub fn input(&mut self, channel: usize) -> &mut [f32] {
        self.lines[channel].chunk_mut()
    }

    /// Works out the gains, once every channel has its input.
    pub fn listen(&mut self, isa: Isa, frames: usize) {
        let over = match self.kind {
            Guard::Off => 0,
            _ => vectorized!(isa, simd => self.measure(simd, frames)),
        };
        self.is_acting = over != 0 || !self.sustain.is_at_rest() || !self.envelope.is_at_rest();
        if !self.is_acting {
            return;
        }
        let values = &mut self.scratch[..frames];
        if over == 0 {
            values.fill(1.0);
        }
        vectorized!(isa, simd => self.sustain.raise(simd, values, over));
        self.least_gain = self.least_gain.min(self.envelope.overs_to_gains(values));
    }

    /// Writes a channel's chunk.
    #[inline(always)]
    pub fn output(&self, channel: usize, output: &mut [f32]) {
        let delayed = &self.lines[channel].delayed(self.latency)[..output.len()];
        if self.is_acting {
            for ((output, sample), gain) in output.iter_mut().zip(delayed).zip(&self.scratch) {
                *output = sample * gain;
            }
        } else {
            output.copy_from_slice(delayed);
        }
    }

    /// The lowest gain since the last call.
    pub fn take_least_gain(&mut self) -> f32 {
        core::mem::replace(&mut self.least_gain, 1.0)
    }

    /// Fills `scratch` with overs, and says which are above 1.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, frames: usize) -> FrameSet {
        let ceiling = self.ceiling.values();
        // A ramp never turns within a chunk.
        let lowest_ceiling = ceiling[0].min(ceiling[frames - 1]);
        let (mut peaks, looks_ahead) = ([0.0; CHUNK], self.latency > 0);
        for line in &self.lines {
            let samples = line.delayed(if looks_ahead { true_peak::DELAY } else { 0 });
            for frame in vector_starts(simd, frames) {
                store(
                    load(simd, &peaks, frame).max(load(simd, samples, frame).abs()),
                    &mut peaks,
                    frame,
                );
            }
            if self.kind == Guard::True {
                self.true_peak.raise(simd, line, lowest_ceiling, &mut peaks, frames);
            }
        }
        for frame in vector_starts(simd, frames) {
            let over = load(simd, &peaks, frame) / load(simd, ceiling, frame);
            store(over.max(1.0), &mut self.scratch, frame);
        }
        peaks::above(simd, &self.scratch, 1.0, frames)
    }
}
