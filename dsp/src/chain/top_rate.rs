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
use crate::oversampling::top::{self, Dry, Step};
use crate::oversampling::upsampler::Source;
use crate::realtime::simd::{SimdBase, load, store, vector_starts, vectorized};
use crate::realtime::{Block, CHUNK};
use crate::stages::shaper::Place;
use alloc::boxed::Box;

/// Each is room for one vector of frames at the top rate.
pub struct Rooms {
    band: Box<[Step]>,
    /// The first sums the bands of a channel or of the mid, and the second those of the side.
    sums: [Box<[Step]>; 2],
}

impl Rooms {
    pub fn new() -> Self {
        Self { band: Step::room(), sums: [Step::room(), Step::room()] }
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
                for frame in vector_starts(frames) {
                    for channel in group.channels() {
                        self.shape_and_sum(plan, group, channel, frame, &mut peaks[0]);
                    }
                    self.clip_and_decimate(plan, group, frame, &mut peaks[1]);
                }
            }
        }
        for channel in group.channels() {
            let downsampler = &mut self.stages.oversampled.oversampling.downsamplers[channel];
            downsampler.process(plan, &mut self.outputs[channel]);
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
        let input = oversampling.upsamplers[channel][0].rows(plan);
        let output = oversampling.downsamplers[channel].decimator(plan);
        let gains = self.stages.mix.gains(drive, 0, false);
        shaper.fused(Pass { plan, input, output, peaks }, oversampling.form, gains);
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
        let sum = &mut self.rooms.sums[usize::from(is_side)][..plan.route.steps()];
        let steps = &mut self.rooms.band[..sum.len()];
        sum.fill(Step::SILENT);
        for band in self.bands.clone() {
            let (rows, gain) = (upsamplers[band].rows(plan), drive.gain_of(band, is_side));
            let place = Place { plan, drive, frame, band, is_side };
            if !tilt.is_on && shaper.takes_rows(band, oversampling.form, is_side) {
                shaper.add_rows(place, rows, sum, peaks);
                continue;
            }
            with_numbers!(oversampling.form, plan.route.factor, numbers => vectorized!(plan.isa, simd => {
                let gain = load(simd, gain, frame);
                let peak = top::interpolate(numbers, plan.route, rows, frame, gain, steps);
                store(peak.max(load(simd, peaks, frame)), peaks, frame);
            }));
            if tilt.is_on {
                vectorized!(plan.isa, simd => {
                    tilt.apply(simd, [channel, band], steps, frame..plan.frames);
                    for extreme in top::extremes(simd, steps) {
                        self.stages.meter.bands[band].watch_vector(extreme, plan.frames - frame);
                    }
                });
            }
            shaper.add_steps(place, steps, sum);
        }
        if tilt.is_on {
            vectorized!(plan.isa, simd => tilt.undo(simd, channel, sum, frame..plan.frames));
        }
    }

    /// Takes the vector at `frame` of a group's sums through the last clip, to the front rate.
    fn clip_and_decimate(&mut self, plan: Plan, group: Group, frame: usize, peaks: &mut Block) {
        let WetStages { meter, oversampled, mix, .. } = &mut self.stages;
        let Oversampled { drive, oversampling, last_clip, .. } = oversampled;
        let [main, side] = self.rooms.sums.each_mut().map(|sum| &mut sum[..plan.route.steps()]);
        vectorized!(plan.isa, simd => {
            let peak = last_clip.process(simd, frame, main, (group == Group::MidSide).then_some(side));
            meter.last_clip.watch_vector(peak, plan.frames - frame);
            store(peak, peaks, frame);
        });
        for channel in group.channels() {
            let (upsamplers, is_side) = (&oversampling.upsamplers[channel], group.is_side(channel));
            let dry = self.bands.clone().map_while(|band| {
                let share = mix.gains(drive, band, is_side).dry?;
                Some(Dry { rows: upsamplers[band].rows(plan), share })
            });
            let level = mix.gains(drive, 0, is_side).level;
            let sum = &self.rooms.sums[usize::from(is_side)][..plan.route.steps()];
            let output = oversampling.downsamplers[channel].decimator(plan);
            vectorized!(plan.isa, simd => {
                top::decimate(plan, sum, load(simd, level, frame), dry, output, frame);
            });
        }
    }
}
