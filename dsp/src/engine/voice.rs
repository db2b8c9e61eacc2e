//! The path from input to mix, for one choice of the settings that cannot glide.

use super::clipped::Clipped;
use super::context::Context;
use super::dc_filter::DcFilter;
use super::glides::Glides;
use super::handover::{self, Handover};
use super::lane::Lane;
use super::switches::Switches;
use crate::curve::with_shape;
use crate::oversampling::cascade::Plan;
use crate::oversampling::fall::Fall;
use crate::oversampling::fused::Pass;
use crate::oversampling::numbers::{Fixed, Float};
use crate::oversampling::route::{self, Route};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::peaks::{self, FrameSet};
use crate::realtime::simd::{LANES, Simd, vectorized};
use crate::realtime::{Block, CHUNK};
use crate::settings::{Curve, Front, Phase, Settings};
use alloc::{boxed::Box, vec};

pub struct Voice {
    /// What it is gliding to. It keeps its own curve while it fades out.
    settings: Settings,
    switches: Switches,
    route: Route,
    latency: usize,
    pub glides: Glides,
    channels: Box<[Channel]>,
}

#[derive(Clone)]
struct Channel {
    lane: Lane,
    fall: Fall,
    handover: Handover,
    /// The frames that the oversampler has skipped since it last ran.
    skipped: usize,
    dc_filter: DcFilter,
    output: Block,
}

impl Voice {
    /// A voice that must be given a [`start`](Self::start).
    pub fn new(context: &Context, channels: usize, glide: usize) -> Self {
        let settings = Settings::default();
        let channel = Channel {
            lane: Lane::new(context),
            fall: Fall::new(&context.filters),
            handover: Handover::default(),
            skipped: 0,
            dc_filter: DcFilter::new(context.sample_rate),
            output: [0.0; CHUNK],
        };
        Self {
            settings,
            switches: Switches::of(&settings),
            route: context.route(&settings),
            latency: 0,
            glides: Glides::new(glide),
            channels: vec![channel; channels].into(),
        }
    }

    /// Begins from silence.
    pub fn start(&mut self, context: &Context, settings: &Settings) {
        (self.settings, self.switches) = (*settings, Switches::of(settings));
        (self.route, self.latency) = (context.route(settings), context.latency(settings.phase));
        // Allpass filters shift the phase, so the dry signal has to pass through them too.
        self.glides.mixes_inside = settings.phase == Phase::Minimum && settings.front != Front::X1;
        self.glides.jump(context, settings);

        // The fade takes the way down. The hold outlasts the filters' ringing and Detail's bump.
        let fade = route::latency(&context.filters, Phase::Linear) / 2;
        let hold = self.latency + context.detail.look_ahead();
        let handover = Handover::new(fade, hold, self.straight_range().is_none());
        for channel in &mut self.channels {
            channel.lane.clear();
            channel.fall.clear();
            channel.dc_filter.clear();
            (channel.handover, channel.skipped) = (handover, 0);
        }
    }

    /// Takes over what `other` knows about the DC, which is slow to learn.
    pub fn inherit(&mut self, other: &Self) {
        if self.makes_dc() {
            for (channel, other) in self.channels.iter_mut().zip(&other.channels) {
                channel.dc_filter = other.dc_filter;
            }
        }
    }

    /// Glides to the continuous part of `settings`.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        // What was skipped has to meet the values that it had then.
        let _flush = FlushDenormals::new();
        (0..self.channels.len()).for_each(|channel| self.catch_up(context, channel));
        self.settings = Settings { curve: self.switches.curve, ..*settings };
        self.glides.aim(context, &self.settings);
    }

    pub fn switches(&self) -> Switches {
        self.switches
    }

    /// Works out every channel's [`output`](Self::output).
    pub fn process(&mut self, context: &Context, inputs: &[DelayLine], frames: usize) {
        for (index, input) in inputs.iter().enumerate() {
            vectorized!(context.path, simd => self.process_channel(simd, context, index, input, frames));
        }
    }

    pub fn output(&self, channel: usize) -> &Block {
        &self.channels[channel].output
    }

    pub fn take_clipped(&mut self, context: &Context) -> Clipped {
        let mut clipped = Clipped::default();
        for Channel { lane, .. } in &mut self.channels {
            let taken = lane.extremes.take_db(context.path, &self.settings, 1.0);
            clipped.total_db = clipped.total_db.max(taken);
        }
        clipped.bands_db[0] = clipped.total_db;
        clipped
    }

    #[inline(always)]
    fn process_channel<S: Simd>(
        &mut self,
        simd: S,
        context: &Context,
        index: usize,
        input: &DelayLine,
        frames: usize,
    ) {
        let range = self.straight_range().filter(|_| !self.glides.is_moving());
        let (bound, makes_dc) = (range.unwrap_or(0.0), self.makes_dc());
        let (glides, Channel { lane, handover, .. }) = (&self.glides, &mut self.channels[index]);
        lane.input.chunk_mut()[..frames].copy_from_slice(&input.delayed(0)[..frames]);
        let detail = (!glides.detail.stays_at(0.0)).then(|| glides.detail.values());
        let mut overs = lane.listen(simd, context, glides.gain.values(), detail, bound, frames);
        if range.is_none() {
            overs = FrameSet::MAX;
        }

        let (dry, through) = (input.delayed(self.latency), glides.resting_through);
        let window = &lane.input.delayed(self.latency + 3)[..self.latency + 3 + frames];
        if overs == 0
            && handover.is_idle()
            && peaks::highest_possible(simd, window) * glides.gain.target() <= bound
        {
            let channel = &mut self.channels[index];
            channel.skipped = channel.skipped.saturating_add(frames);
            handover::pass(dry, through, &mut channel.output[..frames]);
        } else {
            self.catch_up(context, index);
            overs |= peaks::above(simd, &self.oversample(context, index, 0, frames), bound, frames);
            self.add_bump_to_delta(context, index, frames);
            let Channel { handover, output, .. } = &mut self.channels[index];
            handover.blend(overs, &mut output[..frames], dry, through);
        }

        let Channel { lane, dc_filter, output, .. } = &mut self.channels[index];
        dc_filter.process(&mut output[..frames], makes_dc);
        mix(&self.glides, &mut output[..frames], dry);
        lane.advance(frames);
    }

    /// Fills the oversampler's memory as if it had skipped nothing.
    fn catch_up(&mut self, context: &Context, index: usize) {
        let skipped = core::mem::take(&mut self.channels[index].skipped);
        if skipped > 0 {
            let late = skipped.min(route::memory(&context.filters).next_multiple_of(LANES));
            for late in (1..=late).rev().step_by(CHUNK) {
                self.oversample(context, index, late, late.min(CHUNK));
            }
        }
    }

    /// Takes the chunk that starts `late` frames ago up, through the curve and down to `output`.
    /// Returns each frame's peak at the curve.
    fn oversample(&mut self, context: &Context, index: usize, late: usize, frames: usize) -> Block {
        let (path, Channel { lane, fall, output, .. }) = (context.path, &mut self.channels[index]);
        let plan = Plan { path, filters: &context.filters, route: &self.route, frames };
        let (mut peaks, controls, factor) =
            ([0.0; CHUNK], self.glides.controls(), self.route.factor);

        lane.rise(context, plan, late);
        let pass = Pass {
            plan,
            input: lane.rise.rows(plan),
            output: fall.decimator(plan),
            peaks: &mut peaks,
        };
        with_shape!(self.switches.curve, !self.glides.knee.stays_at(0.0), shape => match self.switches.fixed_bits {
            None => vectorized!(path, simd => pass.run(simd, Float::new(factor), &shape, controls)),
            Some(bits) => {
                vectorized!(path, simd => pass.run(simd, Fixed::new(factor, bits), &shape, controls))
            }
        });
        fall.process(plan, output);
        peaks
    }

    /// The input that Delta subtracts in the oversampler has already lost the bump.
    #[inline(always)]
    fn add_bump_to_delta(&mut self, context: &Context, index: usize, frames: usize) {
        let Channel { lane, output, .. } = &mut self.channels[index];
        let bump = lane.detail.bump(&context.detail, self.latency);
        if let (Some(bump), Some(straight)) = (bump, self.glides.controls().straight) {
            for ((output, bump), straight) in output[..frames].iter_mut().zip(bump).zip(straight) {
                *output += bump * straight;
            }
        }
    }

    /// How far from zero the curve leaves a signal alone, if the input may then pass it by.
    fn straight_range(&self) -> Option<f32> {
        let Switches { curve, front, fixed_bits, .. } = self.switches;
        let is_clean =
            fixed_bits.is_none() && front != Front::X1 && self.route.phase == Phase::Linear;
        let (knee, bias) = (self.glides.knee.target(), self.glides.bias.target());
        (is_clean && curve == Curve::Hard && bias == 0.0 && knee < 1.0).then_some(1.0 - knee)
    }

    fn makes_dc(&self) -> bool {
        !self.switches.curve.is_symmetric() || self.glides.bias.target() != 0.0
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
