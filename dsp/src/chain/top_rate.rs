//! The order of the oversampled stages.
//!
//! ```text
//! each band: up -+-> curve ---------------------------------------+-> down
//!                +-> tilt -> curve -> sum -> untilt -> last clip -+
//! ```
//!
//! The upper way is one fused loop. Bands, mid/side and tilt take the lower one, which keeps one
//! vector of frames in memory at the top rate, and skips the frames that `straight` finds.

use super::group::Group;
use super::straight::Lines;
use super::wet_path::{Oversampled, WetPath, WetStages};
use crate::context::Context;
use crate::oversampling::cascade::Plan;
use crate::oversampling::fused::Pass;
use crate::oversampling::numbers::with_numbers;
use crate::oversampling::top::{self, Room};
use crate::oversampling::upsampler::Source;
use crate::realtime::peaks::{self, FrameSet, first_frames};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::stages::shaper::Place;
use alloc::boxed::Box;
use core::ops::Range;

/// What the oversampled stages work in. Between chunks it holds nothing.
pub struct Rooms {
    peaks: Block,
    band: Room,
    /// The first sums the bands of a channel or of the mid, and the second those of the side. Both
    /// are silent until the first band is added.
    sums: [Room; 2],
    /// These are in the same order.
    pub lines: Box<[Lines; 2]>,
}

impl Rooms {
    pub fn new() -> Self {
        Self { peaks: [0.0; CHUNK], band: Room::new(), sums: [Room::new(), Room::new()], lines: Box::new([Lines::SILENT; 2]) }
    }
}

impl WetPath {
    /// Takes the chunk that starts `late` frames ago up, through the curves and down to `outputs`.
    /// Returns the frames that went beyond `bound` at a curve, or reached the last clip.
    pub(super) fn oversample(
        &mut self,
        context: &Context,
        group: Group,
        late: usize,
        frames: usize,
        bound: f32,
    ) -> FrameSet {
        let route = self.stages.oversampled.oversampling.route;
        let plan = Plan { isa: context.isa, filters: &context.filters, route: &route, frames };
        self.upsample(plan, group, late);
        let overs = match group {
            Group::Channel(channel) if !self.stages.oversampled.last_clip.is_on => {
                self.shape_fused(plan, channel, bound)
            }
            _ => self.shape_in_memory(plan, group, bound),
        };
        for channel in group.channels() {
            self.downsample(plan, group, channel);
        }
        overs
    }

    fn upsample(&mut self, plan: Plan, group: Group, late: usize) {
        let WetStages { detail, oversampled, .. } = &mut self.stages;
        let bump_delay = plan.route.foresight(plan.filters) + 1;
        for channel in group.channels() {
            for band in self.bands.clone() {
                // Frames that were skipped had no bump.
                let bump = if late == 0 { detail.bump([channel, band], bump_delay) } else { None };
                let source = Source { input: &self.inputs[channel][band], late, bump };
                oversampled.oversampling.upsamplers[channel][band].process(plan, source);
            }
        }
    }

    fn shape_fused(&mut self, plan: Plan, channel: usize, bound: f32) -> FrameSet {
        let Oversampled { drive, oversampling, shaper, .. } = &mut self.stages.oversampled;
        let input = oversampling.upsamplers[channel][0].knots(plan);
        let output = oversampling.downsamplers[channel].rows(plan);
        let (gain, level) = (drive.gain.values(), self.stages.mix.level(drive));
        let Rooms { peaks, band: room, .. } = &mut self.rooms;
        shaper.fused(Pass { plan, input: &input, gain, level, output, peaks }, oversampling.form, room);
        vectorized!(plan.isa, simd => peaks::above(simd, peaks, bound, plan.frames))
    }

    fn shape_in_memory(&mut self, plan: Plan, group: Group, bound: f32) -> FrameSet {
        let [at_curves, at_last_clip] = &mut [[0.0; CHUNK]; 2];
        let (straight, lanes) = (self.find_straight(plan, group), plan.isa.lanes());
        let mut skipped = 0;
        for frame in (0..plan.frames).step_by(lanes) {
            let frames = frame..plan.frames.min(frame + lanes);
            let vector = first_frames(frames.len()) << frame;
            let mut rested = straight.unwrap_or(0) & vector;
            if rested != vector || !self.rest_tilt(group, frames) {
                for channel in group.channels() {
                    rested &= self.shape_and_sum(plan, group, channel, frame, straight, at_curves);
                }
                self.clip_and_decimate(plan, group, frame, at_last_clip);
            }
            skipped |= rested;
        }
        if skipped != 0 {
            for channel in group.channels() {
                self.decimate_lines(plan, group, channel, skipped);
            }
        }
        // A straight frame's steps can round to just over a bound, but only if they were taken.
        !skipped & vectorized!(plan.isa, simd => {
            peaks::above(simd, at_curves, bound, plan.frames) | peaks::above(simd, at_last_clip, 1.0, plan.frames)
        })
    }

    /// Lets a group's inverse shelves rest through straight `frames`, if they all can.
    fn rest_tilt(&mut self, group: Group, frames: Range<usize>) -> bool {
        let tilt = &mut self.stages.oversampled.tilt;
        let matching = |channel| &self.rooms.lines[usize::from(group.is_side(channel))].matching;
        if !tilt.is_on {
            return true;
        }
        let can = group.channels().all(|channel| tilt.can_rest(channel, matching(channel)[0][frames.start]));
        for channel in group.channels().filter(|_| can) {
            tilt.rest(channel, matching(channel)[1][frames.end - 1]);
        }
        can
    }

    /// Takes a channel's `skipped` frames from its lines, in place of what the decimator holds.
    fn decimate_lines(&mut self, plan: Plan, group: Group, channel: usize, skipped: FrameSet) {
        let WetStages { oversampled: Oversampled { drive, oversampling, .. }, mix, .. } = &mut self.stages;
        let knots = self.rooms.lines[usize::from(group.is_side(channel))].knots.each_ref();
        let (rows, triangle) = (oversampling.downsamplers[channel].rows(plan), plan.route.triangle);
        vectorized!(plan.isa, simd => for frame in vector_starts(simd, plan.frames) {
            let level = load(simd, mix.level(drive), frame);
            triangle.join_lines(simd, &knots, level, rows, frame, select_frames(simd, skipped, frame));
        });
    }

    /// Takes the vector at `frame` of a channel's bands through their curves, into its sum. Returns
    /// the frames in which tilt, if it is on, has rested.
    fn shape_and_sum(
        &mut self,
        plan: Plan,
        group: Group,
        channel: usize,
        frame: usize,
        straight: Option<FrameSet>,
        peaks: &mut Block,
    ) -> FrameSet {
        let Oversampled { drive, oversampling, tilt, shaper, .. } = &mut self.stages.oversampled;
        let (upsamplers, is_side) = (&oversampling.upsamplers[channel], group.is_side(channel));
        let sum = self.rooms.sums[usize::from(is_side)].steps(plan.route, plan.isa.lanes());
        let steps = self.rooms.band.steps(plan.route, plan.isa.lanes());
        let lines = &self.rooms.lines[usize::from(is_side)];
        for band in self.bands.clone() {
            let (rows, gain) = (upsamplers[band].rows(plan), drive.gain_of(band, is_side));
            let place = Place { plan, drive, frame, band, is_side };
            if !tilt.is_on && shaper.takes_rows(band, oversampling.form, is_side) {
                shaper.add_rows(place, rows, sum, peaks);
                continue;
            }
            with_numbers!(oversampling.form, plan.route.factor, numbers => vectorized!(plan.isa, simd => {
                let gain = load(simd, gain, frame);
                let peak = top::interpolate((simd, numbers), plan.route, rows, frame, gain, steps, |x, _| x);
                store(peak.max(load(simd, peaks, frame)), peaks, frame);
            }));
            if tilt.is_on {
                let known = straight.map(|_| &lines.shelf_states[band]);
                vectorized!(plan.isa, simd => {
                    for extreme in tilt.apply((simd, plan.route), [channel, band], steps, frame..plan.frames, known) {
                        self.stages.meter.bands[band].watch_vector(simd, extreme, plan.frames - frame);
                    }
                });
            }
            shaper.add_steps(place, steps, sum);
        }
        if !tilt.is_on {
            return FrameSet::MAX;
        }
        let resting = (straight.unwrap_or(0), &lines.matching);
        vectorized!(plan.isa, simd => tilt.undo((simd, plan.route), channel, sum, frame..plan.frames, resting))
    }

    /// Takes the vector at `frame` of a group's sums through the last clip, to the front rate.
    fn clip_and_decimate(&mut self, plan: Plan, group: Group, frame: usize, peaks: &mut Block) {
        let WetStages { meter, oversampled, mix, .. } = &mut self.stages;
        let Oversampled { drive, oversampling, last_clip, .. } = oversampled;
        let (route, downsamplers) = (plan.route, &mut oversampling.downsamplers);
        vectorized!(plan.isa, simd => {
            let [main, side] = self.rooms.sums.each_mut().map(|sum| sum.steps(route, lanes(simd)));
            let (mut clip, level) = (last_clip.at(simd, frame), load(simd, mix.level(drive), frame));
            if let Group::Channel(channel) = group {
                let rows = downsamplers[channel].rows(plan);
                top::decimate(simd, route, main, #[inline(always)] |x| clip.next(x), level, rows, frame);
            } else {
                clip.left_and_right(simd, main, side);
                for (sum, downsampler) in [main, side].into_iter().zip(downsamplers) {
                    top::decimate(simd, route, sum, |x| x, level, downsampler.rows(plan), frame);
                }
            }
            meter.last_clip.watch_vector(simd, clip.peak(), plan.frames - frame);
            store(clip.peak(), peaks, frame);
        });
    }

    /// Adds what goes round the curves to a channel at the front rate, and takes it to `outputs`.
    fn downsample(&mut self, plan: Plan, group: Group, channel: usize) {
        let WetStages { oversampled: Oversampled { oversampling, .. }, mix, .. } = &mut self.stages;
        let downsampler = &mut oversampling.downsamplers[channel];
        for band in self.bands.clone() {
            let Some(share) = mix.dry_share(band, group.is_side(channel)) else { break };
            let (input, rows) = (oversampling.upsamplers[channel][band].knots(plan), downsampler.rows(plan));
            vectorized!(plan.isa, simd => for frame in vector_starts(simd, plan.frames) {
                let share = load(simd, share, frame);
                plan.route.triangle.join_lines(simd, input.all(), share, rows, frame, |lines, held| lines + held);
            });
        }
        downsampler.process(plan, &mut self.outputs[channel]);
    }
}
