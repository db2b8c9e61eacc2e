//! The order of the oversampled stages.
//!
//! ```text
//! each band: up -+-> curve ---------------------------------------+-> down
//!                +-> tilt -> curve -> sum -> untilt -> last clip -+
//! ```
//!
//! The upper way is one fused loop. Bands, mid/side and tilt take the lower one, `in_memory`.

use super::group::Group;
use super::straight::Lines;
use super::wet_path::{Oversampled, WetPath, WetStages};
use crate::context::Context;
use crate::oversampling::cascade::Plan;
use crate::oversampling::design::HALF_BANDS;
use crate::oversampling::fused::Pass;
use crate::oversampling::top::Room;
use crate::oversampling::upsampler::Source;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::Settings;
use alloc::boxed::Box;

/// What the oversampled stages work in. Between chunks it holds nothing.
pub struct Rooms {
    peaks: Block,
    pub band: Room,
    /// The first sums the bands of a channel or of the mid, and the second those of the side. Both
    /// are silent until the first band is added.
    pub sums: [Room; 2],
    /// These are in the same order.
    pub lines: Box<[Lines; 2]>,
}

impl Rooms {
    pub fn new() -> Self {
        let most_steps = (*Settings::FACTOR.end() as usize) << HALF_BANDS;
        Self {
            peaks: [0.0; CHUNK],
            band: Room::new(most_steps),
            sums: [Room::new(most_steps), Room::new(most_steps)],
            lines: Box::new([Lines::SILENT; 2]),
        }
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
        shaper.fused(
            Pass { plan, input: &input, gain, level, output, peaks },
            oversampling.form,
            room,
        );
        vectorized!(plan.isa, simd => peaks::above(simd, peaks, bound, plan.frames))
    }

    /// Adds what goes round the curves to a channel at the front rate, and takes it to `outputs`.
    fn downsample(&mut self, plan: Plan, group: Group, channel: usize) {
        let WetStages { oversampled: Oversampled { oversampling, .. }, mix, .. } = &mut self.stages;
        let (downsampler, triangle) =
            (&mut oversampling.downsamplers[channel], plan.route.triangle);
        for band in self.bands.clone() {
            let Some(share) = mix.dry_share(band, group.is_side(channel)) else { break };
            let (input, rows) =
                (oversampling.upsamplers[channel][band].knots(plan), downsampler.rows(plan));
            vectorized!(plan.isa, simd => for frame in vector_starts(simd, plan.frames) {
                let share = load(simd, share, frame);
                triangle.join_lines(simd, input.all(), share, rows, frame, |dry, wet| dry + wet);
            });
        }
        downsampler.process(plan, &mut self.outputs[channel]);
    }
}
