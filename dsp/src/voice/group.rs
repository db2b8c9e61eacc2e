//! One chunk's way through a voice, for one channel or for a mid/side pair.

use super::channel::Channel;
use super::context::Context;
use super::glides::Glides;
use super::handover;
use super::setup::Setup;
use super::sources::Sources;
use super::sum::Sum;
use crate::curve::with_shape;
use crate::oversampling::cascade::Plan;
use crate::oversampling::fused::Pass;
use crate::oversampling::numbers::with_numbers;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::{Simd, vectorized};
use crate::realtime::{Block, CHUNK};

/// How much further back than the latency the way up reads, with one sample for the bound.
pub const EXTRA_REACH: usize = 3;

pub struct Group<'a> {
    pub context: &'a Context,
    pub setup: &'a Setup,
    pub sum: &'a mut Sum,
    /// The index of the first of `channels`.
    pub first: usize,
    pub channels: &'a mut [Channel],
}

impl Group<'_> {
    /// Works out each channel's `output`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, sources: Sources, frames: usize) {
        let Setup { switches, glides, latency, .. } = self.setup;
        // While anything glides, only the oversampled path has it at the right moment.
        let range = self.setup.straight_range().filter(|_| !glides.is_moving());
        let bound = range.unwrap_or(0.0);
        self.feed(sources, frames);
        let mut overs = self.listen(simd, sources, bound, frames);
        if range.is_none() {
            overs = FrameSet::MAX;
        }

        let is_idle = overs == 0 && self.channels[0].handover.is_idle();
        let skips = is_idle && self.cannot_clip(simd, sources, bound, frames);
        if !skips {
            self.catch_up();
            overs |= peaks::above(simd, &self.oversample(0, frames), bound, frames);
            self.add_bumps_to_delta(frames);
            if let [mid, side] = self.channels {
                for (mid, side) in mid.output[..frames].iter_mut().zip(&mut side.output) {
                    (*mid, *side) = (*mid + *side, *mid - *side);
                }
            }
        }

        for (index, channel) in (self.first..).zip(&mut *self.channels) {
            let (output, dry) =
                (&mut channel.output[..frames], sources.dry(index, switches.solo, *latency));
            if skips {
                channel.skipped = channel.skipped.saturating_add(frames);
                handover::pass(dry, glides.resting_through, output);
            } else {
                channel.handover.blend(overs, output, dry, glides.resting_through);
            }
            channel.dc_filter.process(output, self.setup.makes_dc());
            mix(glides, output, dry);
            channel.lanes[switches.bands()].iter_mut().for_each(|lane| lane.advance(frames));
        }
    }

    /// Fills the oversampler's memory as if it had skipped nothing.
    pub fn catch_up(&mut self) {
        let late = self.channels[0].skipped.min(self.context.catch_up_frames);
        for late in (1..=late).rev().step_by(CHUNK) {
            self.oversample(late, late.min(CHUNK));
        }
        self.channels.iter_mut().for_each(|channel| channel.skipped = 0);
    }

    /// Gives each lane its band.
    #[inline(always)]
    fn feed(&mut self, sources: Sources, frames: usize) {
        for band in self.setup.switches.bands() {
            for (index, channel) in (self.first..).zip(&mut *self.channels) {
                let input = &mut channel.lanes[band].input.chunk_mut()[..frames];
                input.copy_from_slice(&sources.band(index, band)[..frames]);
            }
            if let [left, right] = self.channels {
                let [left, right] =
                    [left, right].map(|channel| channel.lanes[band].input.chunk_mut());
                for (left, right) in left[..frames].iter_mut().zip(right) {
                    (*left, *right) = (0.5 * (*left + *right), 0.5 * (*left - *right));
                }
            }
        }
    }

    /// Runs the meters and Detail. Returns the frames in which a sample is beyond `bound`.
    #[inline(always)]
    fn listen<S: Simd>(
        &mut self,
        simd: S,
        sources: Sources,
        bound: f32,
        frames: usize,
    ) -> FrameSet {
        let (Setup { switches, glides, settings, .. }, mut overs) = (self.setup, 0);
        for (member, channel) in self.channels.iter_mut().enumerate() {
            let mut driven = [0.0; CHUNK];
            for band in switches.bands() {
                let (lane, band) = (&mut channel.lanes[band], &glides.bands[band]);
                // With tilt the curve sees other peaks than these, and the meter is fed there.
                let mut unmetered = lane.extremes;
                let extremes = if switches.is_tilted { &mut unmetered } else { &mut lane.extremes };
                extremes.watch(
                    simd,
                    lane.input.delayed(0),
                    &band.gain[member],
                    &mut driven,
                    frames,
                );
                overs |= peaks::above(simd, &driven, bound, frames);
                if !glides.detail.stays_at(0.0) && peaks::above(simd, &driven, 1.0, frames) != 0 {
                    lane.detail.wake();
                }
                if lane.detail.is_busy() {
                    lane.find_bump(self.context, [&band.gain[member], &band.detail], frames);
                }
            }
            if switches.has_last_clip() && settings.side_drive_db >= 0.0 {
                let dry = sources.dry(self.first + member, switches.solo, 0);
                channel.overall.watch(simd, dry, glides.gain.values(), &mut driven, frames);
            }
        }
        overs
    }

    /// Whether the wave is sure to stay within `bound` between the samples too.
    #[inline(always)]
    fn cannot_clip<S: Simd>(&self, simd: S, sources: Sources, bound: f32, frames: usize) -> bool {
        let Setup { switches, glides, latency, .. } = self.setup;
        let (reach, mut is_clear) = (latency + EXTRA_REACH, true);
        for (member, channel) in self.channels.iter().enumerate() {
            for band in switches.bands() {
                let samples = &channel.lanes[band].input.delayed(reach)[..reach + frames];
                is_clear &= peaks::highest_possible(simd, samples)
                    * glides.bands[band].gain[member][0]
                    <= bound;
            }
            if switches.has_last_clip() {
                let samples =
                    &sources.dry(self.first + member, switches.solo, reach)[..reach + frames];
                is_clear &= peaks::highest_possible(simd, samples) * glides.gain.target() <= 1.0;
            }
        }
        is_clear
    }

    /// Takes the chunk that starts `late` frames ago up, through the curves and down to `output`.
    /// Returns each frame's peak at the curves.
    fn oversample(&mut self, late: usize, frames: usize) -> Block {
        let (context, Setup { switches, glides, route, .. }) = (self.context, self.setup);
        let plan = Plan { path: context.path, filters: &context.filters, route, frames };
        let mut peaks = [0.0; CHUNK];
        for channel in &mut *self.channels {
            channel.lanes[switches.bands()]
                .iter_mut()
                .for_each(|lane| lane.rise(context, plan, late));
        }
        if switches.has_last_clip() {
            self.sum.process(self.setup, plan, self.channels, &mut peaks);
        } else if let [Channel { lanes: [lane, ..], fall, .. }] = self.channels {
            let (input, output) = (lane.rise.rows(plan), fall.decimator(plan));
            let (pass, controls) =
                (Pass { plan, input, output, peaks: &mut peaks }, glides.controls(0));
            with_shape!(switches.curve, glides.has_knee(), shape => {
                with_numbers!(switches.form, route.factor, numbers => {
                    vectorized!(plan.path, simd => pass.run(simd, numbers, &shape, controls))
                })
            });
        }
        for Channel { fall, output, .. } in &mut *self.channels {
            fall.process(plan, output);
        }
        peaks
    }

    /// The input that Delta subtracts in the oversampler has already lost Detail's bumps.
    #[inline(always)]
    fn add_bumps_to_delta(&mut self, frames: usize) {
        let Setup { switches, glides, latency, .. } = self.setup;
        for (member, Channel { lanes, output, .. }) in self.channels.iter_mut().enumerate() {
            let Some(straight) = glides.controls(member).straight else { return };
            let lanes = lanes[switches.bands()].iter();
            for bump in lanes.filter_map(|lane| lane.detail.bump(&self.context.detail, *latency)) {
                for ((output, bump), straight) in
                    output[..frames].iter_mut().zip(bump).zip(straight)
                {
                    *output += bump * straight;
                }
            }
        }
    }
}

#[inline(always)]
fn mix(glides: &Glides, wet: &mut [f32], dry: &[f32]) {
    if glides.mixes_inside || glides.mix.stays_at(1.0) {
        return;
    }
    if glides.mix.stays_at(0.0) && glides.delta.stays_at(0.0) {
        return wet.copy_from_slice(&dry[..wet.len()]);
    }
    let shares = glides.mix.values().iter().zip(glides.delta.values());
    for ((wet, dry), (mix, delta)) in wet.iter_mut().zip(dry).zip(shares) {
        // In this form, a wet signal that equals the dry one comes out exactly.
        let dry = dry * (1.0 - delta);
        *wet = dry + (*wet - dry) * mix;
    }
}
