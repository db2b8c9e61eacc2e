//! From the bands to the mix, for one choice of the [`Switches`].
//!
//! ```text
//! mid/side -> Detail -> oversampled stages -> left/right -> hand-over -> DC blocker -> mix
//! ```

use super::glide::Glide;
use super::group::{Group, matrix};
use super::shortcuts::Direct;
use super::sources::Sources;
use super::top_rate::Rooms;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::upsampler::Upsampler;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK};
use crate::settings::MOST_BANDS;
use crate::stages::dc_blocker::DcBlocker;
use crate::stages::detail::Detail;
use crate::stages::drive::Drive;
use crate::stages::last_clip::LastClip;
use crate::stages::meter::{Clipped, Meter};
use crate::stages::mix::Mix;
use crate::stages::oversampling::Oversampling;
use crate::stages::shaper::Shaper;
use crate::stages::tilt::Tilt;
use crate::stages::{Stage, series};
use alloc::{boxed::Box, vec};
use core::ops::Range;

series! {
    pub struct WetStages {
        pub meter: Meter,
        pub detail: Detail,
        pub oversampled: Oversampled,
        pub dc_blocker: DcBlocker,
        pub mix: Mix,
    }
}

series! {
    /// These are what the direct path skips. `top_rate` runs them.
    pub struct Oversampled {
        pub drive: Drive,
        pub oversampling: Oversampling,
        pub tilt: Tilt,
        pub shaper: Shaper,
        pub last_clip: LastClip,
    }
}

pub struct WetPath {
    pub switches: Switches,
    pub(super) stages: WetStages,
    pub(super) glide: Glide,
    pub(super) direct: Direct,
    /// These bands are heard.
    pub(super) bands: Range<usize>,
    /// The stages delay by this many frames.
    pub(super) latency: usize,
    /// Each band of each channel is read from here.
    pub(super) inputs: Box<[[DelayLine; MOST_BANDS]]>,
    pub(super) rooms: Rooms,
    /// A dry signal that no line holds is put together here.
    dry: Block,
    /// Each channel's chunk ends up here.
    pub outputs: Box<[Block]>,
}

impl WetPath {
    /// One that must be [reset](Self::reset).
    pub fn new(context: &Context, channels: usize) -> Self {
        // To catch up, the way up reads further back by what it has skipped.
        let history = Upsampler::history(&context.filters)
            + Detail::latency(context, Layout::LONGEST)
            + Oversampled::history(context, Switches { is_tilted: false, ..Switches::LONGEST });
        Self {
            switches: Switches::LONGEST,
            stages: WetStages::new(context, channels),
            glide: Glide::default(),
            direct: Direct::new(channels),
            bands: 0..1,
            latency: 0,
            inputs: vec![[(); MOST_BANDS].map(|()| DelayLine::new(history)); channels].into(),
            rooms: Rooms::new(),
            dry: [0.0; CHUNK],
            outputs: vec![[0.0; CHUNK]; channels].into(),
        }
    }

    /// Begins from silence.
    pub fn reset(&mut self, context: &Context, controls: &Controls) {
        (self.switches, self.bands) = (controls.switches, controls.heard_bands());
        self.latency = WetStages::latency(context, controls.layout);
        for bands in &mut self.inputs {
            bands[self.bands.clone()].iter_mut().for_each(DelayLine::clear);
        }
        self.stages.reset(context, controls);
        self.reset_direct(context, controls);
        // A first chunk that is short and glides would leave the rest of each block unwritten.
        self.glide.wake();
        self.begin_chunk(context, CHUNK);
    }

    /// Glides to the targets of `controls`.
    pub fn set(&mut self, context: &Context, controls: &Controls) {
        self.set_direct(context, controls);
        self.stages.set(controls);
        self.glide.wake();
    }

    /// Takes over from `other` what would be slow to learn again.
    pub fn inherit(&mut self, other: &Self) {
        self.stages.dc_blocker.inherit(&other.stages.dc_blocker);
    }

    /// A chunk must not be longer than this.
    pub fn frames_to_next_turn(&mut self) -> usize {
        self.glide.frames_to_next_turn(&mut self.stages)
    }

    pub fn begin_chunk(&mut self, context: &Context, frames: usize) {
        if let Some(frames) = self.glide.advance(context, &mut self.stages, frames) {
            let Oversampled { drive, shaper, last_clip, .. } = &mut self.stages.oversampled;
            last_clip.follow(context.isa, shaper, frames);
            self.stages.mix.follow(drive, frames);
            self.follow_direct();
        }
    }

    /// Works out `outputs`.
    pub fn process(&mut self, context: &Context, sources: Sources, frames: usize) {
        vectorized!(context.isa, simd => {
            for group in self.groups() {
                self.take_in(group, sources, frames);
                self.oversample_or_skip(simd, context, group, sources, frames);
                for band in self.bands.clone().filter(|_| sources.mask_latency > 0) {
                    self.add_corrections_to_delta(group, band, sources, frames);
                }
                for channel in group.channels() {
                    let output = &mut self.outputs[channel][..frames];
                    self.stages.dc_blocker.process(channel, output);
                    let dry = sources.dry(channel, self.switches.solo, self.latency, &mut self.dry);
                    self.stages.mix.process(output, dry);
                    for input in &mut self.inputs[channel][self.bands.clone()] {
                        input.advance(frames);
                    }
                }
            }
            self.stages.end_chunk(frames);
        });
    }

    pub fn take_clipped(&mut self, context: &Context) -> Clipped {
        let WetStages { meter, detail, oversampled, .. } = &mut self.stages;
        meter.take(context.isa, detail, &oversampled.shaper)
    }

    #[inline(always)]
    pub(super) fn groups(&self) -> impl Iterator<Item = Group> + use<> {
        let is_mid_side = self.switches.is_mid_side;
        let count = if is_mid_side { 1 } else { self.outputs.len() };
        (0..count)
            .map(move |index| if is_mid_side { Group::MidSide } else { Group::Channel(index) })
    }

    /// Copies the bands to `inputs`.
    #[inline(always)]
    fn take_in(&mut self, group: Group, sources: Sources, frames: usize) {
        for band in self.bands.clone() {
            for channel in group.channels() {
                let input = &mut self.inputs[channel][band].chunk_mut()[..frames];
                input.copy_from_slice(&sources.band(channel, band)[..frames]);
            }
            if let (Group::MidSide, [left, right]) = (group, &mut *self.inputs) {
                matrix(&mut left[band].chunk_mut()[..frames], right[band].chunk_mut(), 0.5);
            }
        }
    }

    /// Runs the stages that are never skipped: the meter and Detail. Returns the frames in which a
    /// sample reaches a curve beyond `bound`.
    #[inline(always)]
    pub(super) fn listen<S: Simd>(
        &mut self,
        simd: S,
        context: &Context,
        group: Group,
        sources: Sources,
        bound: f32,
        frames: usize,
    ) -> FrameSet {
        let WetStages { meter, detail, oversampled, .. } = &mut self.stages;
        let Oversampled { drive, tilt, last_clip, .. } = oversampled;
        let (mut driven, mut overs) = ([0.0; CHUNK], 0);
        for channel in group.channels() {
            let is_side = group.is_side(channel);
            for band in self.bands.clone() {
                let (samples, gain) =
                    (self.inputs[channel][band].delayed(0), drive.gain_of(band, is_side));
                // With tilt the curve sees other peaks than these, and the meter is fed there.
                let extremes = if tilt.is_on { &mut meter.unused } else { &mut meter.bands[band] };
                extremes.watch(simd, samples, gain, &mut driven, frames);
                overs |= peaks::above(simd, &driven, bound, frames);
                let input = (samples, gain, &driven);
                detail.process((context.isa, simd), [channel, band], is_side, input, frames);
            }
            if sources.mask_latency > 0 {
                let dry = sources.dry(channel, self.switches.solo, 0, &mut self.dry);
                meter.before_mask.watch(simd, dry, drive.gain.values(), &mut driven, frames);
            }
            if last_clip.is_on && !drive.lowers_a_part() {
                let sum = sources.sum(channel, self.switches.solo, 0);
                meter.sum.watch(simd, sum, drive.gain.values(), &mut driven, frames);
            }
        }
        overs
    }

    /// Delta has subtracted the input less Mask's corrections, on either path.
    fn add_corrections_to_delta(
        &mut self,
        group: Group,
        band: usize,
        sources: Sources,
        frames: usize,
    ) {
        let correction = |channel| sources.correction(channel, Some(band), self.latency);
        let share = |is_side| self.stages.mix.dry_share(band, is_side);
        for channel in group.channels() {
            // Outside mid/side a channel is its own partner, and so all mid.
            let partner = if group == Group::MidSide { 1 - channel } else { channel };
            let (Some(own), Some(other)) = (correction(channel), correction(partner)) else {
                return;
            };
            let (Some(of_mid), Some(of_side)) = (share(false), share(true)) else { return };
            for (frame, output) in self.outputs[channel][..frames].iter_mut().enumerate() {
                let (mid, side) = (own[frame] + other[frame], own[frame] - other[frame]);
                *output += 0.5 * (mid * of_mid[frame] + side * of_side[frame]);
            }
        }
    }

    /// Makes left and right of what the oversampler has put in `outputs`.
    #[inline(always)]
    pub(super) fn finish_oversampled(&mut self, group: Group, frames: usize) {
        let WetStages { detail, mix, .. } = &self.stages;
        // The input that Delta subtracts in the oversampler has already lost Detail's bumps.
        for channel in group.channels() {
            for band in self.bands.clone() {
                let Some(dry) = mix.dry_share(band, group.is_side(channel)) else { break };
                let Some(bump) = detail.bump([channel, band], self.latency) else { continue };
                let output = self.outputs[channel][..frames].iter_mut();
                output.zip(bump).zip(dry).for_each(|((output, bump), dry)| *output += bump * dry);
            }
        }
        if let (Group::MidSide, [mid, side]) = (group, &mut *self.outputs) {
            matrix(&mut mid[..frames], side, 1.0);
        }
    }
}
