//! Holds the output under the ceiling.
//!
//! Downsampling a clipped signal overshoots. A second clip would bring the aliasing back, so the
//! guard turns all channels down together, smoothly, just before a peak. Under the ceiling its
//! gain is exactly 1.

mod envelope;
mod sustain;
mod true_peak;

use crate::realtime::delay_line::DelayLine;
use crate::realtime::simd::{Floats, Path, Simd, SimdBase, load, store, vector_starts, vectorized};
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
        let over = guard != Guard::Off
            && vectorized!(path, simd => self.measure(simd, guard, ceiling, frames));
        self.acting = over || !self.sustain.is_at_rest() || !self.envelope.is_at_rest();
        if !self.acting {
            return self.sustain.skip(frames);
        }
        let values = &mut self.scratch[..frames];
        if !over {
            values.fill(1.0);
        }
        self.sustain.raise(values);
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

    /// Fills `scratch` with overs, and says whether any is above 1.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S, guard: Guard, ceiling: &Block, frames: usize) -> bool {
        for frame in vector_starts(frames) {
            let mut peak = Floats::splat(simd, 0.0);
            for line in &self.lines {
                peak = peak.max(match (self.phase, guard) {
                    (Phase::Minimum, _) => load(simd, line.delayed(0), frame).abs(),
                    (_, Guard::True) => self.true_peak.measure(simd, line, frame),
                    _ => load(simd, line.delayed(true_peak::DELAY), frame).abs(),
                });
            }
            store((peak / load(simd, ceiling, frame)).max(1.0), &mut self.scratch, frame);
        }
        self.scratch[..frames].iter().fold(false, |any, &over| any | (over > 1.0))
    }
}
