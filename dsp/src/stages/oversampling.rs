//! The way up for each band of each channel, and one way down for each channel.

use super::detail::Detail;
use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::downsampler::Downsampler;
use crate::oversampling::numbers::Form;
use crate::oversampling::route::{self, Route};
use crate::oversampling::upsampler::Upsampler;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::settings::{Front, MOST_BANDS, Phase};
use alloc::{boxed::Box, vec};

pub struct Oversampling {
    pub route: Route,
    pub form: Form,
    /// By channel and band.
    pub upsamplers: Box<[[Upsampler; MOST_BANDS]]>,
    pub downsamplers: Box<[Downsampler]>,
}

impl Stage for Oversampling {
    fn new(context: &Context, channels: usize) -> Self {
        Self {
            route: Route::new(&context.filters, Front::X1, 1, Phase::Linear),
            form: Form::Float,
            upsamplers: vec![[(); MOST_BANDS].map(|()| Upsampler::new()); channels].into(),
            downsamplers: vec![Downsampler::new(&context.filters); channels].into(),
        }
    }

    fn latency(context: &Context, layout: Layout) -> usize {
        route::latency(&context.filters, layout.phase)
    }

    fn history(context: &Context, _: Switches) -> usize {
        route::memory(&context.filters).next_multiple_of(MOST_LANES)
    }

    /// Fixed point rounds, Front 1 dulls the treble, and minimum phase turns the phase.
    fn linear_range(&self) -> Option<f32> {
        let is_float = matches!(self.form, Form::Float | Form::Bowed);
        ANY_LEVEL.filter(|_| is_float && self.route.front > 1 && self.route.phase == Phase::Linear)
    }

    fn reset(&mut self, context: &Context, controls: &Controls) {
        let Controls { layout, switches, .. } = *controls;
        self.route = Route::new(&context.filters, switches.front, switches.factor, layout.phase);
        // Detail has no delay line for the sound. It gets its latency when the input is read late.
        self.route.input_delay += Detail::latency(context, layout);
        self.form = switches.form;
        for bands in &mut self.upsamplers {
            bands[controls.heard_bands()].iter_mut().for_each(Upsampler::clear);
        }
        self.downsamplers.iter_mut().for_each(Downsampler::clear);
    }

    fn set(&mut self, _: &Controls) {}

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        core::iter::empty()
    }
}
