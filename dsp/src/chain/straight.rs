//! Finds the frames that have no need of the top rate.
//!
//! A frame is *straight* if no curve bends it and the last clip does not reach it. All its steps then
//! lie on the lines through the sum of its bands, and the decimator's output follows from the knots
//! alone. Unlike the direct path, this changes nothing but the rounding.

use super::group::Group;
use super::wet_path::{Oversampled, WetPath, WetStages};
use crate::oversampling::cascade::Plan;
use crate::oversampling::numbers::Form;
use crate::oversampling::rows::MOST_KNOTS;
use crate::realtime::peaks::{self, FrameSet, first_frames};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::MOST_BANDS;
use crate::stages::Stage;
use core::ops::Range;

/// With more steps than this the shelves' own rounding reaches -120 dB, and leaving it out would change
/// the sound of a saved setting by as much.
const MOST_TILTED_STEPS: usize = 512;

/// What is known of the chunk of a channel, or of the mid or the side, from the front rate alone.
#[repr(align(64))]
pub struct Lines {
    /// These are the knots of the sum of the bands, as it would leave a straight curve.
    pub knots: [Block; MOST_KNOTS],
    /// With tilt, each band's shelf has this state at the start of each frame.
    pub shelf_states: [Block; MOST_BANDS],
    /// An inverse shelf that cancels them has this state at the start and at the end of each frame.
    pub matching: [Block; 2],
}

impl Lines {
    pub const SILENT: Self = Self {
        knots: [[0.0; CHUNK]; MOST_KNOTS],
        shelf_states: [[0.0; CHUNK]; MOST_BANDS],
        matching: [[0.0; CHUNK]; 2],
    };
}

impl WetPath {
    /// Works out a group's [`Lines`], and returns its straight frames. Where there can be none, it
    /// does neither.
    pub(super) fn find_straight(&mut self, plan: Plan, group: Group) -> Option<FrameSet> {
        let Oversampled { oversampling, tilt, shaper, .. } = &self.stages.oversampled;
        let can_be = oversampling.form == Form::Float
            && !self.glide.is_moving()
            && (!tilt.is_on || plan.route.steps() <= MOST_TILTED_STEPS);
        let range = shaper.linear_range().filter(|_| can_be)?;
        vectorized!(plan.isa, simd => {
            let [mut at_curves, mut at_last_clip] = [[0.0; CHUNK]; 2];
            for channel in group.channels() {
                let is_side = group.is_side(channel);
                for band in self.bands.clone() {
                    self.add_band(simd, plan, [channel, band], is_side, &mut at_curves);
                }
                let knots = &self.rooms.lines[usize::from(is_side)].knots[..=plan.route.front];
                for frame in vector_starts(simd, plan.frames) {
                    let mut peak = splat(simd, 0.0);
                    for knot in knots {
                        peak = peak.max(load(simd, knot, frame).abs());
                    }
                    // Neither left nor right can be more than the mid and the side together.
                    store(load(simd, &at_last_clip, frame) + peak, &mut at_last_clip, frame);
                }
            }
            let bent = peaks::above(simd, &at_curves, range, plan.frames)
                | peaks::above(simd, &at_last_clip, 1.0, plan.frames);
            Some(first_frames(plan.frames) & !bent)
        })
    }

    /// Lets a group's inverse shelves rest through straight `frames`, if they all can.
    pub(super) fn rest_tilt(&mut self, group: Group, frames: Range<usize>) -> bool {
        let tilt = &mut self.stages.oversampled.tilt;
        let matching = |channel| &self.rooms.lines[usize::from(group.is_side(channel))].matching;
        if !tilt.is_on {
            return true;
        }
        let can = group
            .channels()
            .all(|channel| tilt.can_rest(channel, matching(channel)[0][frames.start]));
        for channel in group.channels().filter(|_| can) {
            tilt.rest(channel, matching(channel)[1][frames.end - 1]);
        }
        can
    }

    /// Takes a channel's `skipped` frames from its lines, in place of what the decimator holds.
    pub(super) fn decimate_lines(
        &mut self,
        plan: Plan,
        group: Group,
        channel: usize,
        skipped: FrameSet,
    ) {
        let WetStages { oversampled: Oversampled { drive, oversampling, .. }, mix, .. } =
            &mut self.stages;
        let knots = self.rooms.lines[usize::from(group.is_side(channel))].knots.each_ref();
        let (rows, triangle) = (oversampling.downsamplers[channel].rows(plan), plan.route.triangle);
        vectorized!(plan.isa, simd => for frame in vector_starts(simd, plan.frames) {
            let level = load(simd, mix.level(drive), frame);
            let choose = select_frames(simd, skipped, frame);
            triangle.join_lines(simd, &knots, level, rows, frame, choose);
        });
    }

    /// Adds a band to the lines, and raises `at_curves` to the most that it can take into its curve.
    #[inline(always)]
    fn add_band<S: Simd>(
        &mut self,
        simd: S,
        plan: Plan,
        [channel, band]: [usize; 2],
        is_side: bool,
        at_curves: &mut Block,
    ) {
        let Oversampled { drive, oversampling, tilt, .. } = &mut self.stages.oversampled;
        let (knots, lines) = (
            oversampling.upsamplers[channel][band].knots(plan),
            &mut self.rooms.lines[usize::from(is_side)],
        );
        let (gain, level) =
            (drive.gain_of(band, is_side)[0], drive.level_of(simd, band, is_side, 0));
        let (is_first, zero) = (band == self.bands.start, splat(simd, 0.0));
        let shelf = match tilt.is_on {
            true => Some(tilt.shelf(simd, 0).on_lines(plan.route)),
            false => None,
        };
        for frame in vector_starts(simd, plan.frames) {
            let add = |vector: Floats<S>, sum: &mut Block| {
                let before = if is_first { zero } else { load(simd, sum, frame) };
                store(vector.mul_add(level, before), sum, frame);
            };
            let (mut low, mut high) = (splat(simd, f32::MAX), splat(simd, f32::MIN));
            for (&knot, sum) in knots.all().iter().zip(&mut lines.knots) {
                let knot = load(simd, knot, frame) * gain;
                (low, high) = (low.min(knot), high.max(knot));
                add(knot, sum);
            }
            let mut peak = high.max(-low);
            if let Some(shelf) = &shelf {
                let (motion, state) =
                    (shelf.motion(knots.all(), frame, gain), &mut tilt.before[channel][band]);
                let starts = motion.follow(state, plan.frames - frame, |_, [_, next]| next);
                store(starts, &mut lines.shelf_states[band], frame);
                add(starts, &mut lines.matching[0]);
                add(motion.ends(starts), &mut lines.matching[1]);
                peak = shelf.highest_possible([low, high], starts);
            }
            store(peak.max(load(simd, at_curves, frame)), at_curves, frame);
        }
    }
}
