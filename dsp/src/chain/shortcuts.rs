//! All that skips stages, and all that makes up for it.
//!
//! **The direct path.** Within the [linear range](Stage::linear_range) of every stage, all that
//! oversampling does is filter the input. So there the input itself goes out, exactly, and the
//! oversampled stages are skipped. Each group of channels is in one of three states:
//!
//! | state | oversampler | output | it ends when |
//! |---|---|---|---|
//! | skipping | rests | direct | a cheap bound on the wave leaves the range, and it catches up |
//! | watching | runs | direct | the bound is back in range, or the wave itself leaves it: an *over* |
//! | clipping | runs | oversampled | no over has come for a while |
//!
//! The way down gives notice of an over, and in that time the [`Handover`] fades from one path to
//! the other. They differ only above the passband, so the fade is silent.
//!
//! **Sleep.** After the tail, digital silence is only looked at.
//!
//! Every change of state that can be heard falls on an exact frame, whatever the block size is.

use super::group::Group;
use super::sources::Sources;
use super::wet_path::{Oversampled, WetPath};
use crate::context::Context;
use crate::controls::{Controls, Layout};
use crate::realtime::CHUNK;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::peaks::{self, BOUND_MARGIN, FrameSet, first_frames};
use crate::realtime::simd::*;
use crate::stages::Stage;
use crate::stages::detail::Detail;
use crate::stages::oversampling::Oversampling;
use alloc::{boxed::Box, vec};

/// What a wet path keeps for its direct path.
pub struct Direct {
    /// Each group uses the state of its first channel.
    states: Box<[State]>,
    /// The oversampled stages are right again once they have been given this many frames.
    history: usize,
    /// Up to this level at the curve, the direct path may be taken.
    range: Option<f32>,
    /// The direct path has this gain.
    gain: f32,
    /// It will have this gain when the ramps have come to rest.
    next_gain: f32,
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The oversampler has skipped this many frames since it last ran.
    skipped: usize,
    handover: Handover,
}

impl Direct {
    pub fn new(channels: usize) -> Self {
        let states = vec![State::default(); channels].into();
        Self { states, history: 0, range: None, gain: 1.0, next_gain: 1.0 }
    }
}

impl WetPath {
    /// To be called when the stages have been reset.
    pub(super) fn reset_direct(&mut self, context: &Context, controls: &Controls) {
        let history = Oversampled::history(context, controls.switches);
        // The fade takes the way down. The hold outlasts the filters, which ring for as long as
        // they delay, and all else that remembers an over.
        let fade = Oversampling::latency(context, Layout::LONGEST) / 2;
        let others = history - Oversampling::history(context, controls.switches);
        let hold = self.latency + Detail::history(context, controls.switches) + others;
        let position = if self.stages.linear_range().is_some() { 0 } else { fade };
        let handover = Handover { fade, hold, position, held: 0 };
        self.direct.states.fill(State { skipped: 0, handover });
        (self.direct.gain, self.direct.next_gain) = (controls.linear_gain, controls.linear_gain);
        self.direct.history = history;
    }

    /// To be called before the stages are set: what was skipped has to meet the values it had then.
    pub(super) fn set_direct(&mut self, context: &Context, controls: &Controls) {
        let _flush = FlushDenormals::new();
        self.groups().for_each(|group| self.catch_up(context, group));
        self.direct.next_gain = controls.linear_gain;
    }

    /// To be called when the ramps have advanced.
    pub(super) fn follow_direct(&mut self) {
        // While anything glides, only the oversampled path has it at the right moment.
        self.direct.range = None;
        if !self.glide.is_moving() {
            self.direct.range = self.stages.linear_range();
            self.direct.gain = self.direct.next_gain;
        }
    }

    /// Takes a group's chunk from the bands' inputs to `outputs`, by one path or by both.
    #[inline(always)]
    pub(super) fn oversample_or_skip<S: Simd>(
        &mut self,
        simd: S,
        context: &Context,
        group: Group,
        sources: Sources,
        frames: usize,
    ) {
        let range = self.direct.range.zip(sources.linear_range()).map(|(a, b)| a.min(b));
        let bound = range.unwrap_or(0.0);
        let overs = self.listen(simd, context, group, sources, bound, frames);
        let mut overs = if range.is_some() { overs } else { FrameSet::MAX };

        let (first, gain) = (group.channels().start, self.direct.gain);
        let State { skipped, handover } = self.direct.states[first];
        if overs == 0
            && handover.is_idle()
            && self.stays_within(simd, group, sources, bound, frames)
        {
            for channel in group.channels() {
                let input = sources.sum(channel, self.switches.solo, self.latency);
                pass(input, gain, &mut self.outputs[channel][..frames]);
            }
            self.direct.states[first].skipped = skipped.saturating_add(frames);
            return;
        }

        self.catch_up(context, group);
        overs |= self.oversample(context, group, 0, frames, bound);
        self.finish_oversampled(group, frames);
        for channel in group.channels() {
            let input = sources.sum(channel, self.switches.solo, self.latency);
            let mut handover = handover;
            handover.blend(overs, &mut self.outputs[channel][..frames], input, gain);
            self.direct.states[first].handover = handover;
        }
    }

    /// Gives the oversampled stages the end of what they have skipped.
    fn catch_up(&mut self, context: &Context, group: Group) {
        let skipped = core::mem::take(&mut self.direct.states[group.channels().start].skipped);
        for late in (1..=skipped.min(self.direct.history)).rev().step_by(CHUNK) {
            self.oversample(context, group, late, late.min(CHUNK), 0.0);
        }
    }

    /// Whether all that the oversampler holds is sure to stay within `bound`, between samples too.
    #[inline(always)]
    fn stays_within<S: Simd>(
        &self,
        simd: S,
        group: Group,
        sources: Sources,
        bound: f32,
        frames: usize,
    ) -> bool {
        let Oversampled { drive, last_clip, .. } = &self.stages.oversampled;
        let (past, mut stays) = (self.latency + BOUND_MARGIN, true);
        for channel in group.channels() {
            for band in self.bands.clone() {
                let samples = &self.inputs[channel][band].delayed(past)[..past + frames];
                let gain = drive.gain_of(band, group.is_side(channel))[0];
                stays &= peaks::highest_possible(simd, samples) * gain <= bound;
            }
            if last_clip.is_on {
                let samples = &sources.sum(channel, self.switches.solo, past)[..past + frames];
                stays &= peaks::highest_possible(simd, samples) * drive.gain.target() <= 1.0;
            }
        }
        stays
    }
}

/// Cross-fades between the direct and the oversampled path.
#[derive(Clone, Copy, Default)]
struct Handover {
    /// A fade takes this many frames.
    fade: usize,
    /// The way back begins this many frames after the last over.
    hold: usize,
    /// It stands at 0 for the direct path, and at `fade` for the oversampled one.
    position: usize,
    /// The last over calls for the oversampled path for this many more frames.
    held: usize,
}

impl Handover {
    /// Whether the direct path goes out until the next over.
    fn is_idle(&self) -> bool {
        self.position == 0 && self.held == 0
    }

    /// Moves `oversampled` towards the direct path, `input` times `gain`, away from `overs`.
    fn blend(&mut self, overs: FrameSet, oversampled: &mut [f32], input: &[f32], gain: f32) {
        let mut frame = 0;
        while frame < oversampled.len() {
            let (overs, left) = (overs >> frame, oversampled.len() - frame);
            let run = if self.position == self.fade && self.held > 0 {
                let run = self.held.min(left);
                self.held = match (overs & first_frames(run)).checked_ilog2() {
                    Some(last) => self.hold - (run - 1 - last as usize),
                    None => self.held - run,
                };
                run
            } else if self.is_idle() && overs & 1 == 0 {
                let run = left.min(overs.trailing_zeros() as usize);
                pass(&input[frame..], gain, &mut oversampled[frame..][..run]);
                run
            } else {
                let share = self.step(overs & 1 == 1);
                let (wet, direct) = (&mut oversampled[frame], input[frame] * gain);
                *wet += (direct - *wet) * (1.0 - share);
                1
            };
            frame += run;
        }
    }

    /// Moves on by one frame, and gives the share of the oversampled path.
    fn step(&mut self, is_over: bool) -> f32 {
        self.position = match is_over || self.held > 0 {
            true => self.fade.min(self.position + 1),
            false => self.position.saturating_sub(1),
        };
        self.held = if is_over { self.hold } else { self.held.saturating_sub(1) };
        let way = self.position as f32 / self.fade as f32;
        way * way * (3.0 - 2.0 * way)
    }
}

/// `input` times `gain`. At 1 it leaves every bit alone.
#[inline(always)]
fn pass(input: &[f32], gain: f32, output: &mut [f32]) {
    if gain == 1.0 {
        output.copy_from_slice(&input[..output.len()]);
    } else {
        output.iter_mut().zip(input).for_each(|(output, sample)| *output = sample * gain);
    }
}

/// Lets the engine sleep through digital silence.
pub struct Sleep {
    /// It takes this many silent frames to fall asleep.
    tail: usize,
    /// This many of them are still to come.
    awake_for: usize,
}

impl Sleep {
    /// Asleep at first, and again after `tail` frames of silence.
    pub fn new(tail: usize) -> Self {
        Self { tail, awake_for: 0 }
    }

    /// Shortens a chunk of `frames` from `start`, so that it is spent all asleep or all awake.
    pub fn limit(&mut self, channels: &[&mut [f32]], start: usize, frames: usize) -> usize {
        if self.is_asleep() {
            let chunks = channels.iter().map(|channel| &channel[start..][..frames]);
            let sounding = chunks.filter(|chunk| !is_silent(chunk));
            match sounding.filter_map(|chunk| chunk.iter().position(is_sound)).min() {
                Some(0) => self.awake_for = self.tail,
                first => return first.unwrap_or(frames),
            }
        }
        frames.min(self.awake_for)
    }

    pub fn is_asleep(&self) -> bool {
        self.awake_for == 0
    }

    /// Takes note of a chunk of input.
    pub fn listen(&mut self, channels: &[&mut [f32]], start: usize, frames: usize) {
        self.awake_for -= frames;
        for chunk in channels.iter().map(|channel| &channel[start..][..frames]) {
            if is_sound(&chunk[frames - 1]) || !is_silent(chunk) {
                let since = chunk.iter().rev().position(is_sound).unwrap_or(frames);
                self.awake_for = self.awake_for.max(self.tail - since);
            }
        }
    }
}

/// Even a negative zero is something that bypass must pass on.
fn is_sound(sample: &f32) -> bool {
    sample.to_bits() != 0
}

fn is_silent(samples: &[f32]) -> bool {
    samples.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0
}
