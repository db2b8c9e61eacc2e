//! Mask: of all the ways to bring a peak under the ceiling, the one that the music hides best.
//!
//! This is clipping as convex optimisation under a model of masking, after Defraene, van
//! Waterschoot, Ferreau, Diehl and Moonen (2012). The sound is cut into overlapping windows. For
//! each that passes the ceiling, `bounds` says how much must be subtracted from every sample,
//! `hearing` what an error costs at every frequency, and `solver` finds a cheap correction within
//! the bounds. The bounds are windowed as the sound is, so the weighted mean of the corrections
//! obeys them too. The curve and the guard then take the little that is left.

mod bounds;
mod fft;
mod hearing;
mod held_note;
mod schedule;
mod solver;
mod spreading;

pub use spreading::masking_threshold;

use super::Stage;
use super::crossover::Crossover;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::CHUNK;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use alloc::{boxed::Box, vec};
use bounds::Bounds;
use core::f32::consts::PI;
use schedule::Schedule;
use solver::Solver;

/// A window begins about this often.
const HOP_MS: f64 = 5.0;
/// A window is this many hops long.
const OVERLAP: usize = 4;
/// A window is a sine to this power, a little broader than Hann's.
const WINDOW_POWER: f32 = 1.7;

pub struct Mask {
    is_on: bool,
    /// The input times this gain meets the ceiling at 1.
    gain: Ramp,
    bias: Ramp,
    window: Box<[f32]>,
    /// The output is this many frames late: a window, and what its bounds look ahead.
    latency: usize,
    schedule: Schedule,
    bounds: Bounds,
    solver: Solver,
    /// The windows so far add up to this.
    weights: Pending,
    /// Each channel's corrections so far add up to this.
    sums: Box<[Pending]>,
    /// Each channel less its correction, and then each channel's correction.
    lines: Box<[DelayLine]>,
}

impl Mask {
    /// Every channel less its correction, and then every correction. `None` when it is off.
    #[inline(always)]
    pub fn outputs(&self) -> Option<&[DelayLine]> {
        self.is_on.then_some(&self.lines)
    }

    /// Works out the current chunk of the outputs. `inputs` must have [`Stage::history`].
    pub fn process(&mut self, isa: Isa, inputs: &[DelayLine], frames: usize) {
        if !self.is_on {
            return;
        }
        let mut next = 0;
        while let Some(frame) = self.schedule.next_window(inputs, next..frames) {
            self.add_window(isa, inputs, frame);
            next = frame + 1;
        }
        let (masked, corrections) = self.lines.split_at_mut(inputs.len());
        for (channel, input) in inputs.iter().enumerate() {
            let (masked, correction) =
                (masked[channel].chunk_mut(), corrections[channel].chunk_mut());
            masked[..frames].copy_from_slice(&input.delayed(self.latency)[..frames]);
            correction.fill(0.0);
            if let (Some(sum), Some(weights)) = (self.sums[channel].due(), self.weights.due()) {
                for frame in (0..frames).filter(|&frame| sum[frame] != 0.0) {
                    correction[frame] = sum[frame] / weights[frame];
                    masked[frame] -= correction[frame];
                }
            }
        }
    }

    /// Adds the window whose first sample is due at `frame` of this chunk.
    fn add_window(&mut self, isa: Isa, inputs: &[DelayLine], frame: usize) {
        let (gain, bias) = (self.gain.values()[frame], self.bias.values()[frame]);
        let ceilings = [(-1.0 - bias) / gain, (1.0 - bias) / gain];
        let Self { window, bounds, solver, .. } = self;
        self.weights.add(frame, window, 1.0);
        for (input, sum) in inputs.iter().zip(&mut self.sums) {
            let around = &input.delayed(self.latency + bounds.margins[0])[frame..];
            vectorized!(isa, simd => {
                if let Some(peak) = bounds.find(simd, around, window.len(), ceilings) {
                    sum.add(frame, &solver.solve(bounds)[..window.len()], peak);
                }
            });
        }
    }
}

impl Stage for Mask {
    fn new(context: &Context, channels: usize) -> Self {
        let length = window_length(context);
        let shape = |n: usize| libm::sinf(PI * (n as f32 + 0.5) / length as f32);
        let window: Box<[f32]> = (0..length).map(|n| libm::powf(shape(n), WINDOW_POWER)).collect();
        let bounds = Bounds::new(context, &window);
        let line = DelayLine::new(Crossover::input_history(context));
        Self {
            is_on: false,
            gain: context.scale_ramp(),
            bias: context.share_ramp(),
            window,
            latency: Self::latency(context, Layout::LONGEST),
            schedule: Schedule::new(context, length / OVERLAP),
            solver: Solver::new(context, bounds.samples.len()),
            bounds,
            weights: Pending::new(length),
            sums: vec![Pending::new(length); channels].into(),
            lines: vec![line; 2 * channels].into(),
        }
    }

    fn latency(context: &Context, layout: Layout) -> usize {
        if layout.has_mask { window_length(context) + bounds::look_ahead(context) } else { 0 }
    }

    fn history(context: &Context, _: Switches) -> usize {
        Self::latency(context, Layout::LONGEST)
            + window_length(context).max(bounds::look_back(context))
    }

    /// A correction spreads to samples that are far below the ceiling.
    fn linear_range(&self) -> Option<f32> {
        None
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.is_on = controls.layout.has_mask;
        self.gain.jump(controls.gain);
        self.bias.jump(controls.bias);
        if self.is_on {
            self.schedule.clear();
            self.weights.clear();
            self.sums.iter_mut().for_each(Pending::clear);
            self.lines.iter_mut().for_each(DelayLine::clear);
        }
    }

    fn set(&mut self, controls: &Controls) {
        if self.is_on {
            self.gain.aim(controls.gain);
            self.bias.aim(controls.bias);
        }
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.gain, &mut self.bias].into_iter()
    }

    #[inline(always)]
    fn end_chunk(&mut self, frames: usize) {
        if self.is_on {
            self.weights.advance(frames);
            self.sums.iter_mut().for_each(|sum| sum.advance(frames));
            self.lines.iter_mut().for_each(|line| line.advance(frames));
        }
    }
}

fn window_length(context: &Context) -> usize {
    OVERLAP * context.frames_in(HOP_MS)
}

/// A sum of windows, from the start of the current chunk on.
#[derive(Clone)]
struct Pending {
    samples: Box<[f32]>,
    /// The sum lies in this range of `samples`, and all after it is zero.
    start: usize,
    end: usize,
}

impl Pending {
    /// It has room to slide by a window's `length`, so that it is seldom moved.
    fn new(length: usize) -> Self {
        Self { samples: vec![0.0; 2 * (length + CHUNK)].into(), start: 0, end: 0 }
    }

    fn clear(&mut self) {
        self.samples[..self.end].fill(0.0);
        (self.start, self.end) = (0, 0);
    }

    #[inline(always)]
    fn add(&mut self, frame: usize, window: &[f32], gain: f32) {
        let first = self.start + frame;
        self.samples[first..].iter_mut().zip(window).for_each(|(sum, x)| *sum += x * gain);
        self.end = first + window.len();
    }

    /// The current chunk, unless it is all zero.
    fn due(&self) -> Option<&[f32]> {
        (self.end > 0).then(|| &self.samples[self.start..][..CHUNK])
    }

    fn advance(&mut self, frames: usize) {
        self.start += frames;
        if self.start >= self.end {
            self.clear();
        } else if self.start > self.samples.len() / 2 {
            let length = self.end - self.start;
            self.samples.copy_within(self.start..self.end, 0);
            self.samples[length..self.end].fill(0.0);
            (self.start, self.end) = (0, length);
        }
    }
}
