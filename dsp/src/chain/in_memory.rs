//! The way from the front rate and back for bands, mid/side and tilt.
//!
//! It keeps one vector of frames in memory at the top rate, and leaves out the `straight` frames.

use super::group::Group;
use super::wet_path::{Oversampled, WetPath, WetStages};
use crate::oversampling::cascade::Plan;
use crate::oversampling::numbers::with_numbers;
use crate::oversampling::top;
use crate::realtime::peaks::{self, FrameSet, first_frames};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::stages::shaper::Place;

impl WetPath {
    /// Returns the frames that went beyond `bound` at a curve, or reached the last clip.
    pub(super) fn shape_in_memory(&mut self, plan: Plan, group: Group, bound: f32) -> FrameSet {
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
        let overs = vectorized!(plan.isa, simd => {
            peaks::above(simd, at_curves, bound, plan.frames)
                | peaks::above(simd, at_last_clip, 1.0, plan.frames)
        });
        // A straight frame's steps can round to just over a bound, but only if they were taken.
        overs & !skipped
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
        let WetStages { meter, oversampled, .. } = &mut self.stages;
        let Oversampled { drive, oversampling, tilt, shaper, .. } = oversampled;
        let (Plan { isa, route, frames, .. }, is_side) = (plan, group.is_side(channel));
        let sum = self.rooms.sums[usize::from(is_side)].steps(route, isa.lanes());
        let steps = self.rooms.band.steps(route, isa.lanes());
        let lines = &self.rooms.lines[usize::from(is_side)];
        for band in self.bands.clone() {
            let rows = oversampling.upsamplers[channel][band].rows(plan);
            let place = Place { plan, drive, frame, band, is_side };
            if !tilt.is_on && shaper.takes_rows(band, oversampling.form, is_side) {
                shaper.add_rows(place, rows, sum, peaks);
                continue;
            }
            with_numbers!(oversampling.form, route.factor, numbers => vectorized!(isa, simd => {
                let (gain, way) = (load(simd, drive.gain_of(band, is_side), frame), (simd, numbers));
                let peak = top::interpolate(way, route, rows, frame, gain, steps, |x, _| x);
                store(peak.max(load(simd, peaks, frame)), peaks, frame);
            }));
            if tilt.is_on {
                let (known, signal) =
                    (straight.map(|_| &lines.shelf_states[band]), [channel, band]);
                vectorized!(isa, simd => {
                    for extreme in tilt.apply((simd, route), signal, steps, frame..frames, known) {
                        meter.bands[band].watch_vector(simd, extreme, frames - frame);
                    }
                });
            }
            shaper.add_steps(place, steps, sum);
        }
        if !tilt.is_on {
            return FrameSet::MAX;
        }
        let resting = (straight.unwrap_or(0), &lines.matching);
        vectorized!(isa, simd => tilt.undo((simd, route), channel, sum, frame..frames, resting))
    }

    /// Takes the vector at `frame` of a group's sums through the last clip, to the front rate.
    fn clip_and_decimate(&mut self, plan: Plan, group: Group, frame: usize, peaks: &mut Block) {
        let WetStages { meter, oversampled, mix, .. } = &mut self.stages;
        let Oversampled { drive, oversampling, last_clip, .. } = oversampled;
        let (route, level, downsamplers) =
            (plan.route, mix.level(drive), &mut oversampling.downsamplers);
        vectorized!(plan.isa, simd => {
            let [main, side] = self.rooms.sums.each_mut().map(|sum| sum.steps(route, lanes(simd)));
            let (mut clip, level) = (last_clip.at(simd, frame), load(simd, level, frame));
            if let Group::Channel(channel) = group {
                let rows = downsamplers[channel].rows(plan);
                top::decimate(simd, route, main,
                    #[inline(always)] |x| clip.next(x), level, rows, frame);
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
}
