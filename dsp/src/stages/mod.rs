//! The steps of the signal path. Each can be read alone, and `chain` puts them in order.

pub mod crossover;
pub mod dc_blocker;
pub mod detail;
pub mod drive;
pub mod guard;
pub mod last_clip;
pub mod mask;
pub mod meter;
pub mod mix;
pub mod output;
pub mod oversampling;
pub mod shaper;
pub mod tilt;

use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::ramp::Ramp;

/// The [`Stage::linear_range`] of a stage that no level can overdrive.
pub const ANY_LEVEL: Option<f32> = Some(f32::MAX);

/// What every stage declares, and its lifecycle. Its work is in methods of its own, since stages
/// differ in rate and in what they read.
///
/// After `new` and [`reset`](Self::reset), each chunk goes: the chain advances the
/// [`ramps`](Self::ramps), then [`follow_ramps`](Self::follow_ramps), the work, and
/// [`end_chunk`](Self::end_chunk). Between chunks may come [`set`](Self::set). Only `new` allocates.
pub trait Stage {
    fn new(context: &Context, channels: usize) -> Self;

    /// It delays the sound by this many frames.
    fn latency(context: &Context, layout: Layout) -> usize;

    /// Its state depends on this many frames of its input. A skipped stage is given them again.
    fn history(context: &Context, switches: Switches) -> usize;

    /// Up to this level, as a share of the curve's ceiling, it changes nothing but gain and delay.
    /// That lets the chain skip it. `None` is the safe answer: such a stage is never skipped.
    fn linear_range(&self) -> Option<f32>;

    /// Begins from silence, at `controls` from the first frame.
    fn reset(&mut self, context: &Context, controls: &Controls);

    /// Glides to the targets of `controls`. Layout and switches stay those of the last reset.
    fn set(&mut self, controls: &Controls);

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp>;

    /// Works out what depends on the ramps, for the first `frames` of the chunk. It is not called
    /// while they rest, so the last call before that is for a whole chunk.
    fn follow_ramps(&mut self, _context: &Context, _frames: usize) {}

    /// Makes the chunk's `frames` the past.
    #[inline(always)]
    fn end_chunk(&mut self, _frames: usize) {}
}

/// Declares a struct of stages that is a [`Stage`] itself, so that no list can leave one out.
macro_rules! series {
    ($(#[$about:meta])* pub struct $name:ident { $(pub $field:ident: $stage:ty,)* }) => {
        $(#[$about])*
        pub struct $name {
            $(pub $field: $stage,)*
        }

        const _: () = {
            use $crate::context::Context;
            use $crate::controls::{Controls, Layout, Switches};
            use $crate::realtime::ramp::Ramp;
            use $crate::stages::Stage;

            impl Stage for $name {
                fn new(context: &Context, channels: usize) -> Self {
                    Self { $($field: <$stage>::new(context, channels),)* }
                }

                fn latency(context: &Context, layout: Layout) -> usize {
                    0 $(+ <$stage>::latency(context, layout))*
                }

                fn history(context: &Context, switches: Switches) -> usize {
                    0 $(+ <$stage>::history(context, switches))*
                }

                fn linear_range(&self) -> Option<f32> {
                    Some(f32::MAX $(.min(self.$field.linear_range()?))*)
                }

                fn reset(&mut self, context: &Context, controls: &Controls) {
                    $(self.$field.reset(context, controls);)*
                }

                fn set(&mut self, controls: &Controls) {
                    $(self.$field.set(controls);)*
                }

                #[inline(always)]
                fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
                    core::iter::empty() $(.chain(self.$field.ramps()))*
                }

                fn follow_ramps(&mut self, context: &Context, frames: usize) {
                    $(self.$field.follow_ramps(context, frames);)*
                }

                #[inline(always)]
                fn end_chunk(&mut self, frames: usize) {
                    $(self.$field.end_chunk(frames);)*
                }
            }
        };
    };
}
pub(crate) use series;
