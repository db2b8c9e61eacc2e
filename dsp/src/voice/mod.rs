//! The path from the bands to the mix, for one choice of the settings that cannot glide.
//!
//! ```text
//! lane: Detail -> up -+-> curve ----------------------------------------+-> down -> hand-over -> mix
//! (one for each band) +-> tilt -> curve -> sum -> untilt -> last clip --+
//! ```
//!
//! The upper way is the fused loop. Bands, mid/side and tilt take the lower one, in `sum`.

mod auto_gain;
mod channel;
mod clipped;
mod context;
mod dc_filter;
mod detail;
mod glides;
mod group;
mod handover;
mod lane;
mod setup;
mod sources;
mod sum;
mod switches;
mod tilt;

pub use clipped::Clipped;
pub use context::Context;
pub use dc_filter::TAIL_MS;
pub use sources::Sources;

use crate::oversampling::route;
use crate::realtime::Block;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::simd::vectorized;
use crate::settings::{Curve, Phase, Settings};
use alloc::{boxed::Box, vec};
use channel::Channel;
use group::Group;
use handover::Handover;
use setup::Setup;
use sum::Sum;
use switches::Switches;

pub struct Voice {
    setup: Setup,
    sum: Sum,
    channels: Box<[Channel]>,
}

impl Voice {
    /// A voice that must be given a [`start`](Self::start).
    pub fn new(context: &Context, channels: usize) -> Self {
        Self {
            setup: Setup::new(context, &Settings::default()),
            sum: Sum::new(),
            channels: vec![Channel::new(context); channels].into(),
        }
    }

    /// How far back a voice reads its sources.
    pub fn reach(context: &Context) -> usize {
        context.latency(Phase::Linear) + group::EXTRA_REACH
    }

    /// Begins from silence.
    pub fn start(&mut self, context: &Context, settings: &Settings) {
        self.setup = Setup::new(context, settings);
        // The fade takes the way down. The hold outlasts the filters' ringing and Detail's bump.
        let fade = route::latency(&context.filters, Phase::Linear) / 2;
        let hold = self.setup.latency + context.detail.look_ahead();
        let handover = Handover::new(fade, hold, self.setup.straight_range().is_none());
        for channel in &mut self.channels {
            channel.start(self.setup.switches.bands(), handover);
        }
    }

    /// Takes over what `other` knows about the DC, which is slow to learn.
    pub fn inherit(&mut self, other: &Self) {
        if self.setup.makes_dc() {
            for (channel, other) in self.channels.iter_mut().zip(&other.channels) {
                channel.dc_filter = other.dc_filter;
            }
        }
    }

    /// Whether [`aim`](Self::aim) is enough to get to `settings`.
    pub fn can_glide_to(&self, settings: &Settings) -> bool {
        Switches::of(settings) == self.setup.switches
    }

    /// Glides to the continuous part of `settings`.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        // What was skipped has to meet the values that it had then.
        let _flush = FlushDenormals::new();
        self.each_group(context, |group| group.catch_up());
        self.setup.aim(context, settings);
    }

    /// A chunk must not be longer than this.
    pub fn frames_to_next_turn(&mut self) -> usize {
        self.setup.glides.frames_to_next_turn()
    }

    /// Begins a chunk of `frames`.
    pub fn glide(&mut self, frames: usize) {
        self.setup.glides.advance(frames);
    }

    /// Works out every channel's [`output`](Self::output).
    pub fn process(&mut self, context: &Context, sources: Sources, frames: usize) {
        self.each_group(context, |group| {
            vectorized!(context.path, simd => group.process(simd, sources, frames));
        });
    }

    pub fn output(&self, channel: usize) -> &Block {
        &self.channels[channel].output
    }

    pub fn take_clipped(&mut self, context: &Context) -> Clipped {
        let (Setup { settings, switches, .. }, mut clipped) = (&self.setup, Clipped::default());
        let last_clip = Settings { curve: Curve::Hard, ..Settings::default() };
        for Channel { lanes, overall, .. } in &mut self.channels {
            for band in switches.bands() {
                let mix = settings.band_mix_percent[band] / 100.0;
                let taken = lanes[band].extremes.take_db(context.path, settings, mix);
                clipped.bands_db[band] = clipped.bands_db[band].max(taken);
            }
            clipped.total_db = clipped.total_db.max(overall.take_db(context.path, &last_clip, 1.0));
        }
        clipped.total_db = clipped.bands_db.into_iter().fold(clipped.total_db, f32::max);
        clipped
    }

    fn each_group(&mut self, context: &Context, mut work: impl FnMut(&mut Group)) {
        let Self { setup, sum, channels } = self;
        let size = setup.switches.group_size();
        for (index, channels) in channels.chunks_mut(size).enumerate() {
            work(&mut Group { context, setup, sum, first: index * size, channels });
        }
    }
}
