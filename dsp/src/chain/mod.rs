//! The stages in their order.
//!
//! ```text
//! Mask -> crossover -> wet path -> output gain -> guard -> bypass
//! ```
//!
//! A switch starts a second wet path and cross-fades to it. A new layout changes the latency, so
//! the output dips to silence and everything starts afresh.

mod glide;
mod group;
mod in_memory;
mod shortcuts;
mod sources;
mod straight;
mod top_rate;
mod wet_path;

use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{CHUNK, copy_sane, cross_fade};
use crate::settings::Settings;
use crate::stages::crossover::Crossover;
use crate::stages::detail::Detail;
use crate::stages::guard::PeakGuard;
use crate::stages::mask::Mask;
use crate::stages::meter::Clipped;
use crate::stages::output::Output;
use crate::stages::{Stage, series};
use alloc::{boxed::Box, vec};
use glide::Glide;
use shortcuts::Sleep;
use sources::Sources;
use wet_path::{WetPath, WetStages};

/// A wet path that starts from silence is not heard for this many frames, until its filters are full.
const WARM_UP_FRAMES: usize = 256;

series! {
    /// These lie around the wet path, and play on through a switch.
    pub struct OuterStages {
        pub mask: Mask,
        pub crossover: Crossover,
        pub output: Output,
        pub guard: PeakGuard,
    }
}

pub struct Chain {
    pub context: Context,
    /// These were given last.
    settings: Settings,
    /// These are what they come to in the layout that is playing.
    controls: Controls,
    inputs: Box<[DelayLine]>,
    stages: OuterStages,
    glide: Glide,
    wet: Box<WetPath>,
    /// This was the wet path before the last switch.
    fading: Box<WetPath>,
    /// This share of the wet signal still comes from `fading`.
    fading_share: Ramp,
    /// This gain dips to zero around a change of layout.
    audible: Ramp,
    sleep: Sleep,
    /// Mask and the crossover delay by this many frames each.
    early_latencies: [usize; 2],
    /// The output is this many frames later than the input.
    latency: usize,
}

impl Chain {
    pub fn new(context: Context, channels: usize, settings: &Settings) -> Self {
        let history = Self::latency_of(&context, Layout::LONGEST)
            .max(Mask::history(&context, Switches::LONGEST));
        let mut chain = Self {
            settings: settings.within_range(),
            controls: Controls::of(&context, settings, channels),
            inputs: vec![DelayLine::new(history); channels].into(),
            stages: OuterStages::new(&context, channels),
            glide: Glide::default(),
            wet: Box::new(WetPath::new(&context, channels)),
            fading: Box::new(WetPath::new(&context, channels)),
            fading_share: context.fade_ramp(),
            audible: context.fade_ramp(),
            sleep: Sleep::new(0),
            early_latencies: [0; 2],
            latency: 0,
            context,
        };
        chain.reset();
        chain
    }

    pub fn latency_of(context: &Context, layout: Layout) -> usize {
        OuterStages::latency(context, layout) + WetStages::latency(context, layout)
    }

    /// The output can go on for this many frames after the input falls silent, at any setting.
    pub fn tail_of(context: &Context) -> usize {
        let switches = Switches::LONGEST;
        OuterStages::history(context, switches) + WetStages::history(context, switches)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn channels(&self) -> usize {
        self.inputs.len()
    }

    pub fn set(&mut self, settings: &Settings) {
        // Hosts call this for every block, and mostly with settings that need no limiting.
        if *settings == self.settings {
            return;
        }
        let settings = settings.within_range();
        if settings == self.settings {
            return;
        }
        self.settings = settings;
        let (context, channels, layout) = (&self.context, self.channels(), self.controls.layout);
        self.audible.aim(f32::from(Layout::of(&settings) == layout));
        let playing = layout.imposed_on(&settings);
        self.controls = Controls::of(context, &playing, channels);
        self.stages.set(&self.controls);
        self.glide.wake();

        let count = if self.fading_share.has_reached(0.0) { 1 } else { 2 };
        for path in &mut [&mut self.wet, &mut self.fading][..count] {
            if path.switches == self.controls.switches {
                path.set(context, &self.controls);
            } else {
                let own = path.switches.imposed_on(&playing);
                path.set(context, &Controls::of(context, &own, channels));
            }
        }
    }

    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(DelayLine::clear);
        self.sleep = Sleep::new(Self::tail_of(&self.context));
        self.restart();
        self.audible.jump(1.0);
    }

    /// Processes the first `length` frames of each channel in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]], length: usize) {
        let mut start = 0;
        while start < length {
            let available = self.sleep.limit(channels, start, CHUNK.min(length - start));
            let frames = self.begin_chunk(available);
            if !self.sleep.is_asleep() {
                self.sleep.listen(channels, start, frames);
                vectorized!(self.context.isa, _simd => self.process_chunk(channels, start, frames));
            }
            start += frames;
        }
    }

    pub fn take_guard_gain(&mut self) -> f32 {
        self.stages.guard.take_least_gain()
    }

    pub fn take_clipped(&mut self) -> Clipped {
        self.wet.take_clipped(&self.context)
    }

    /// Begins from silence, in the layout of the settings.
    fn restart(&mut self) {
        self.controls = Controls::of(&self.context, &self.settings, self.channels());
        self.stages.reset(&self.context, &self.controls);
        self.glide.wake();
        self.wet.reset(&self.context, &self.controls);
        self.fading_share.jump(0.0);
        self.early_latencies = [Mask::latency, Crossover::latency]
            .map(|latency| latency(&self.context, self.controls.layout));
        self.latency = Self::latency_of(&self.context, self.controls.layout);
    }

    /// Starts any restart or switch that is due, and returns the length of the next chunk.
    fn begin_chunk(&mut self, available: usize) -> usize {
        let warm_up = |context| WARM_UP_FRAMES + 2 * Detail::latency(context, Layout::LONGEST);
        if self.audible.has_reached(0.0) {
            self.restart();
            self.audible.start(1.0, warm_up(&self.context) + self.latency);
        }
        if self.wet.switches != self.controls.switches && self.fading_share.has_reached(0.0) {
            core::mem::swap(&mut self.wet, &mut self.fading);
            self.wet.reset(&self.context, &self.controls);
            self.wet.inherit(&self.fading);
            self.fading_share.jump(1.0);
            self.fading_share.start(0.0, warm_up(&self.context));
        }

        let count = if self.fading_share.has_reached(0.0) { 1 } else { 2 };
        let paths = &mut [&mut self.wet, &mut self.fading][..count];
        let fades = [&mut self.fading_share, &mut self.audible];
        let frames = (fades.iter().map(|fade| fade.frames_to_next_turn()))
            .chain(paths.iter_mut().map(|path| path.frames_to_next_turn()))
            .fold(available.min(self.glide.frames_to_next_turn(&mut self.stages)), usize::min);

        fades.into_iter().for_each(|fade| fade.advance(frames));
        paths.iter_mut().for_each(|path| path.begin_chunk(&self.context, frames));
        self.glide.advance(&self.context, &mut self.stages, frames);
        frames
    }

    #[inline(always)]
    fn process_chunk(&mut self, channels: &mut [&mut [f32]], start: usize, frames: usize) {
        let (context, OuterStages { mask, crossover, output, guard }) =
            (&self.context, &mut self.stages);
        for (index, input) in self.inputs.iter_mut().enumerate() {
            match channels.get(index) {
                Some(channel) => copy_sane(&channel[start..][..frames], input.chunk_mut()),
                None => input.chunk_mut().fill(0.0),
            }
        }

        let (inputs, [mask_latency, crossover_latency]) = (&*self.inputs, self.early_latencies);
        mask.process(context.isa, inputs, frames);
        let signals = mask.outputs().unwrap_or(inputs);
        crossover.process(context.isa, signals, frames);
        let sources = Sources { inputs, signals, crossover, mask_latency, crossover_latency };
        let is_fading = !self.fading_share.stays_at(0.0);
        self.wet.process(context, sources, frames);
        if is_fading {
            self.fading.process(context, sources, frames);
        }
        for (index, wet) in self.wet.outputs.iter().enumerate() {
            let mixed = &mut guard.input(index)[..frames];
            mixed.copy_from_slice(&wet[..frames]);
            if is_fading {
                cross_fade(mixed, &self.fading.outputs[index], self.fading_share.values());
            }
            output.gain.scale(mixed);
        }

        guard.listen(context.isa, frames);
        for (index, (input, channel)) in self.inputs.iter().zip(channels).enumerate() {
            let samples = &mut channel[start..][..frames];
            guard.output(index, samples);
            output.bypass(samples, input.delayed(self.latency));
            self.audible.scale(samples);
        }
        self.stages.end_chunk(frames);
        self.inputs.iter_mut().for_each(|input| input.advance(frames));
    }
}
