//! The order of the oversampled stages.
//!
//! ```text
//! each band: up -+-> curve ---------------------------------------+-> down
//!                +-> tilt -> curve -> sum -> untilt -> last clip -+
//! ```
//!
//! The upper way is one fused loop. Bands, mid/side and tilt take the lower one, which keeps one
//! vector of frames in memory at the top rate.

use super::group::Group;
use super::wet_path::{Oversampled, WetPath, WetStages};
use crate::context::Context;
use crate::oversampling::cascade::Plan;
use crate::oversampling::fused::Pass;
use crate::oversampling::numbers::with_numbers;
use crate::oversampling::top::{self, Room};
use crate::oversampling::upsampler::Source;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::stages::shaper::Place;

/// What the oversampled stages work in. Between chunks it holds nothing.
pub struct Rooms {
    band: Room,
    /// The first sums the bands of a channel or of the mid, and the second those of the side. Both
    /// are silent until the first band is added.
    sums: [Room; 2],
}

impl Rooms {
    pub fn new() -> Self {
        Self { band: Room::new(), sums: [Room::new(), Room::new()] }
    }
}

impl WetPath {
    /// Takes the chunk that starts `late` frames ago up, through the curves and down to `outputs`.
    /// Returns each frame's peak at the curves and at the last clip, as multiples of the ceiling.
    pub(super) fn oversample(
        &mut self,
        context: &Context,
        group: Group,
        late: usize,
        frames: usize,
    ) -> [Block; 2] {
        let route = self.stages.oversampled.oversampling.route;
        let plan = Plan { isa: context.isa, filters: &context.filters, route: &route, frames };
        let mut peaks = [[0.0; CHUNK]; 2];
        self.upsample(plan, group, late);
        match group {
            Group::Channel(channel) if !self.stages.oversampled.last_clip.is_on => {
                self.shape_fused(plan, channel, &mut peaks[0]);
            }
            _ => {
                for frame in (0..frames).step_by(plan.isa.lanes()) {
                    for channel in group.channels() {
                        self.shape_and_sum(plan, group, channel, frame, &mut peaks[0]);
                    }
                    self.clip_and_decimate(plan, group, frame, &mut peaks[1]);
                }
            }
        }
        for channel in group.channels() {
            self.downsample(plan, group, channel);
        }
        peaks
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

    fn shape_fused(&mut self, plan: Plan, channel: usize, peaks: &mut Block) {
        let Oversampled { drive, oversampling, shaper, .. } = &mut self.stages.oversampled;
        let input = oversampling.upsamplers[channel][0].knots(plan);
        let output = oversampling.downsamplers[channel].rows(plan);
        let (gain, level) = (drive.gain.values(), self.stages.mix.level(drive));
        let pass = Pass { plan, input, gain, level, output, peaks };
        shaper.fused(pass, oversampling.form);
    }

    /// Takes the vector at `frame` of a channel's bands through their curves, into its sum.
    fn shape_and_sum(
        &mut self,
        plan: Plan,
        group: Group,
        channel: usize,
        frame: usize,
        peaks: &mut Block,
    ) {
        let Oversampled { drive, oversampling, tilt, shaper, .. } = &mut self.stages.oversampled;
        let (upsamplers, is_side) = (&oversampling.upsamplers[channel], group.is_side(channel));
        let sum = self.rooms.sums[usize::from(is_side)].steps(plan.route, plan.isa.lanes());
        let steps = self.rooms.band.steps(plan.route, plan.isa.lanes());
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
                vectorized!(plan.isa, simd => {
                    for extreme in tilt.apply((simd, plan.route), [channel, band], steps, frame..plan.frames) {
                        self.stages.meter.bands[band].watch_vector(simd, extreme, plan.frames - frame);
                    }
                });
            }
            shaper.add_steps(place, steps, sum);
        }
        if tilt.is_on {
            vectorized!(plan.isa, simd => tilt.undo((simd, plan.route), channel, sum, frame..plan.frames));
        }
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
            vectorized!(plan.isa, simd => plan.route.triangle.add_dry(simd, &input, share, rows, plan.frames));
        }
        downsampler.process(plan, &mut self.outputs[channel]);
    }
}
