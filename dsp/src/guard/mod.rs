//! Holds the output under the ceiling.
//!
//! Downsampling a clipped signal overshoots. A second clip would bring the aliasing back, so the
//! guard turns all channels down together, smoothly, just before a peak. Under the ceiling its
//! gain is exactly 1.

mod envelope;
mod slots;
mod sustain;
mod true_peak;

use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::{Path, Simd, SimdBase, load, store, vector_starts, vectorized};
use crate::realtime::{Block, CHUNK, frames_in};
use crate::settings::{Guard, Phase};
use alloc::{boxed::Box, vec};
use envelope::Envelope;
use sustain::Sustain;
use true_peak::TruePeak;

const LOOK_AHEAD_MS: f64 = 0.75;
/// At low rates the gain must still be slow beside the true-peak filter.
const LEAST_LOOK_AHEAD: usize = 32;

pub struct PeakGuard {
    lines: Box<[DelayLine]>,
    true_peak: TruePeak,
    sustain: Sustain,
    envelope: Envelope,
    look_ahead: usize,
    phase: Phase,
    /// Frame by frame: the peak as a multiple of the ceiling, then the gain that answers it.
    scratch: Block,
    acting: bool,
    least_gain: f32,
}

impl PeakGuard {
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        let look_ahead = frames_in(LOOK_AHEAD_MS, sample_rate).max(LEAST_LOOK_AHEAD);
        Self {
            lines: vec![DelayLine::new(look_ahead + 2 * true_peak::DELAY); channels].into(),
            true_peak: TruePeak::new(),
            sustain: Sustain::new(sample_rate),
            envelope: Envelope::new(sample_rate, look_ahead),
            look_ahead,
            phase: Phase::Linear,
            scratch: [0.0; CHUNK],
            acting: false,
            least_gain: 1.0,
        }
    }

    /// The same whichever guard is on, so that it can be switched while playing.
    pub fn latency(&self, phase: Phase) -> usize {
        match phase {
            Phase::Linear => true_peak::DELAY + self.look_ahead,
            Phase::Minimum => 0,
        }
    }

    pub fn restart(&mut self, phase: Phase) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.sustain.clear();
        self.envelope.restart(if phase == Phase::Linear { self.look_ahead } else { 0 });
        (self.phase, self.least_gain) = (phase, 1.0);
    }

    /// The room for a channel's next chunk.
    #[inline(always)]
    pub fn input(&mut self, channel: usize) -> &mut [f32] {
        self.lines[channel].chunk_mut()
    }

    /// Works out the gains, once every channel has its input.
    pub fn listen(&mut self, path: Path, guard: Guard, ceiling: &Block, frames: usize) {
        let over = match guard {
            Guard::Off => 0,
            _ => vectorized!(path, simd => self.measure(simd, guard, ceiling, frames)),
        };
        self.acting = over != 0 || !self.sustain.is_at_rest() || !self.envelope.is_at_rest();
        if !self.acting {
            return;
        }
        let values = &mut self.scratch[..frames];
        if over == 0 {
            values.fill(1.0);
        }
        vectorized!(path, simd => self.sustain.raise(simd, values, over));
        self.least_gain = self.least_gain.min(self.envelope.overs_to_gains(values));
    }

    /// Writes a channel's chunk.
    #[inline(always)]
    pub fn output(&self, channel: usize, output: &mut [f32]) {
        let delayed = &self.lines[channel].delayed(self.latency(self.phase))[..output.len()];
        if self.acting {
            for ((output, sample), gain) in output.iter_mut().zip(delayed).zip(&self.scratch) {
                *output = sample * gain;
            }
        } else {
            output.copy_from_slice(delayed);
        }
    }

    /// Ends a chunk.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        self.lines.iter_mut().for_each(|line| line.advance(frames));
    }

    /// The lowest gain since the last call.
    pub fn take_least_gain(&mut self) -> f32 {
        core::mem::replace(&mut self.least_gain, 1.0)
    }

    /// Fills `scratch` with overs, and says which are above 1.
    #[inline(always)]
    fn measure<S: Simd>(
        &mut self,
        simd: S,
        guard: Guard,
        ceiling: &Block,
        frames: usize,
    ) -> FrameSet {
        // A ramp never turns within a chunk.
        let lowest_ceiling = ceiling[0].min(ceiling[frames - 1]);
        let (mut peaks, is_linear) = ([0.0; CHUNK], self.phase == Phase::Linear);
        for line in &self.lines {
            let looks_between = is_linear
                && guard == Guard::True
                && TruePeak::highest_possible(simd, line, frames) > lowest_ceiling;
            let samples = line.delayed(if is_linear { true_peak::DELAY } else { 0 });
            for frame in vector_starts(frames) {
                let mut peak = load(simd, &peaks, frame).max(load(simd, samples, frame).abs());
                if looks_between {
                    peak = peak.max(self.true_peak.measure(simd, line, frame));
                }
                store(peak, &mut peaks, frame);
            }
        }
        for frame in vector_starts(frames) {
            let over = load(simd, &peaks, frame) / load(simd, ceiling, frame);
            store(over.max(1.0), &mut self.scratch, frame);
        }
        peaks::above(simd, &self.scratch, 1.0, frames)
    }
}
