//! Tilt: a first-order shelf before the curve, and its exact inverse after.
//!
//! Both run at the top rate, since the last clip has to follow the inverse. While the curve is
//! straight, the inverse has the same state as the shelves before it, and they cancel. After a bend
//! the states drift together again, and then the inverse *rests*: it only copies the other state.

mod shelf;

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::route::Route;
use crate::realtime::peaks::FrameSet;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::realtime::{Block, smaller};
use crate::settings::MOST_BANDS;
use alloc::{boxed::Box, vec};
use core::ops::Range;
use shelf::Shelf;

/// At the lowest pivot, the slower shelf has fallen by 120 dB in this time.
const DECAY_MS: f64 = 45.0;
/// The inverse may rest once that changes its output by less than this, -130 dB.
const NEGLIGIBLE: f32 = 3e-7;

pub struct Tilt {
    pub is_on: bool,
    treble: Ramp,
    pivot: Ramp,
    /// The shelves before the curves have these states, by channel and band.
    pub before: Box<[[f32; MOST_BANDS]]>,
    /// Each channel's inverse shelf has this state.
    after: Box<[f32]>,
}

impl Tilt {
    /// Tilts a band's vector of `steps`, which starts at the first of the chunk's `frames` to come.
    /// `known` has the state at the start of each frame, if that has been followed already.
    /// Returns each frame's lowest and highest level at the front rate, or zero.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        (simd, route): (S, &Route),
        [channel, band]: [usize; 2],
        steps: &mut [f32],
        frames: Range<usize>,
        known: Option<&Block>,
    ) -> [Floats<S>; 2] {
        let (shelf, state) = (self.shelf(simd, frames.start), &mut self.before[channel][band]);
        let starts = match known {
            Some(starts) => load(simd, starts, frames.start),
            None => shelf.motion(route, steps).follow(state, frames.len(), |_, [_, next]| next),
        };
        shelf.apply(steps, starts);
        let (mut lowest, mut highest) = (splat(simd, 0.0), splat(simd, 0.0));
        for segment in 1..=route.front {
            let end = load(simd, steps, (segment * route.factor - 1) * lanes(simd));
            (lowest, highest) = (lowest.min(end), highest.max(end));
        }
        [lowest, highest]
    }

    /// Undoes that on a channel's sum. In the frames of `straight` the inverse may rest, with the
    /// `matching` states at their start and their end. Returns those in which it did.
    #[inline(always)]
    pub fn undo<S: Simd>(
        &mut self,
        (simd, route): (S, &Route),
        channel: usize,
        steps: &mut [f32],
        frames: Range<usize>,
        (straight, matching): (FrameSet, &[Block; 2]),
    ) -> FrameSet {
        let (shelf, mut rested) = (self.shelf(simd, frames.start).inverse(), 0);
        let (straight, tolerance) = ((straight >> frames.start) as u32, self.tolerance());
        let [starts, ends] =
            matching.each_ref().map(|states| &states[frames.start..][..lanes(simd)]);
        let motion = shelf.motion(route, steps);
        let starts = motion.follow(
            &mut self.after[channel],
            frames.len(),
            #[inline(always)]
            |lane, [now, next]| {
                if straight >> lane & 1 == 1 && (now - starts[lane]).abs() <= tolerance {
                    rested |= 1_u32 << lane;
                    return ends[lane];
                }
                next
            },
        );
        shelf.apply(steps, starts);
        FrameSet::from(rested) << frames.start
    }

    /// Whether a channel's inverse can rest, when the `matching` state is this.
    #[inline(always)]
    pub fn can_rest(&self, channel: usize, matching: f32) -> bool {
        (self.after[channel] - matching).abs() <= self.tolerance()
    }

    /// Lets it rest until the `matching` state is this.
    #[inline(always)]
    pub fn rest(&mut self, channel: usize, matching: f32) {
        self.after[channel] = matching;
    }

    /// The inverse's output is at most 1 / treble² times the error of its state.
    #[inline(always)]
    fn tolerance(&self) -> f32 {
        NEGLIGIBLE * smaller(self.treble.target() * self.treble.target(), 1.0)
    }

    /// The shelf before the curves, for the vector at `frame`.
    #[inline(always)]
    pub fn shelf<S: Simd>(&self, simd: S, frame: usize) -> Shelf<S> {
        Shelf::new(load(simd, self.treble.values(), frame), load(simd, self.pivot.values(), frame))
    }
}

impl Stage for Tilt {
    fn new(context: &Context, channels: usize) -> Self {
        Self {
            is_on: false,
            treble: context.scale_ramp(),
            pivot: context.scale_ramp(),
            before: vec![[0.0; MOST_BANDS]; channels].into(),
            after: vec![0.0; channels].into(),
        }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(context: &Context, switches: Switches) -> usize {
        if switches.is_tilted { context.frames_in(DECAY_MS) } else { 0 }
    }

    fn linear_range(&self) -> Option<f32> {
        ANY_LEVEL.filter(|_| !self.is_on)
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.is_on = controls.switches.is_tilted;
        self.treble.jump(controls.treble);
        self.pivot.jump(controls.pivot);
        self.before.fill([0.0; MOST_BANDS]);
        self.after.fill(0.0);
    }

    fn set(&mut self, controls: &Controls) {
        self.treble.aim(controls.treble);
        // A tilt that fades out keeps its pivot.
        if controls.switches.is_tilted {
            self.pivot.aim(controls.pivot);
        }
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.treble, &mut self.pivot].into_iter()
    }
}
