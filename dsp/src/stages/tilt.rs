//! Tilt: a first-order shelf before the curve, and its exact inverse after.
//!
//! Both run at the top rate, since the last clip has to follow the inverse. There each step needs the
//! state that the one before leaves, and so does each lane of a vector. But the filter is linear. So
//! a first pass finds what each segment adds to the state, and the true state at the start of each
//! follows from that. The second pass can then work on all lanes and segments at once.

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::design::HALF_BANDS;
use crate::oversampling::route::Route;
use crate::oversampling::top;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::settings::MOST_BANDS;
use alloc::{boxed::Box, vec};
use core::ops::Range;

/// At the lowest pivot, the slower shelf has fallen by 120 dB in this time.
const DECAY_MS: f64 = 45.0;

pub struct Tilt {
    pub is_on: bool,
    treble: Ramp,
    pivot: Ramp,
    /// The shelves before the curves have these states, by channel and band.
    before: Box<[[f32; MOST_BANDS]]>,
    /// Each channel's inverse shelf has this state.
    after: Box<[f32]>,
}

impl Tilt {
    /// Tilts a band's vector of `steps`, which starts at the first of the chunk's `frames` to come.
    /// Returns each frame's lowest and highest level at the front rate, or zero.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        (simd, route): (S, &Route),
        [channel, band]: [usize; 2],
        steps: &mut [f32],
        frames: Range<usize>,
    ) -> [Floats<S>; 2] {
        let shelf = self.shelf(simd, frames.start);
        shelf.apply(route, steps, &mut self.before[channel][band], frames.len());
        let (mut lowest, mut highest) = (splat(simd, 0.0), splat(simd, 0.0));
        for segment in 1..=route.front {
            let end = load(simd, steps, (segment * route.factor - 1) * lanes(simd));
            (lowest, highest) = (lowest.min(end), highest.max(end));
        }
        [lowest, highest]
    }

    /// Undoes that on a channel's sum.
    #[inline(always)]
    pub fn undo<S: Simd>(
        &mut self,
        (simd, route): (S, &Route),
        channel: usize,
        steps: &mut [f32],
        frames: Range<usize>,
    ) {
        let shelf = self.shelf(simd, frames.start).inverse();
        shelf.apply(route, steps, &mut self.after[channel], frames.len());
    }

    #[inline(always)]
    fn shelf<S: Simd>(&self, simd: S, frame: usize) -> Shelf<S> {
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

/// With input x and state s, the output is `direct * x + from_state * s`, and then the state gains
/// `intake * x - leak * s`.
#[derive(Clone, Copy)]
struct Shelf<S: Simd> {
    direct: Floats<S>,
    from_state: Floats<S>,
    intake: Floats<S>,
    leak: Floats<S>,
}

impl<S: Simd> Shelf<S> {
    /// A gain of `treble` far above the warped frequency `pivot`, 1 at it, and 1 / `treble` at DC.
    #[inline(always)]
    fn new(treble: Floats<S>, pivot: Floats<S>) -> Self {
        let g = pivot * treble;
        let (low_pass, bass_beyond_treble) = (g / (g + 1.0), treble.recip() - treble);
        Self {
            direct: bass_beyond_treble.mul_add(low_pass, treble),
            from_state: bass_beyond_treble * (-low_pass + 1.0),
            intake: low_pass * 2.0,
            leak: low_pass * 2.0,
        }
    }

    /// The same equations solved for x. They keep the same state, so they hold while it is swept.
    #[inline(always)]
    fn inverse(self) -> Self {
        let direct = self.direct.recip();
        let (from_state, intake) = (-self.from_state * direct, self.intake * direct);
        Self { direct, from_state, intake, leak: intake.mul_add(self.from_state, self.leak) }
    }

    /// Filters `steps` in place. `state` moves on by `frames`, or by the whole vector if it is less.
    #[inline(always)]
    fn apply(self, route: &Route, steps: &mut [f32], state: &mut f32, frames: usize) {
        let (simd, kept) = (self.leak.token(), -self.leak + 1.0);
        let (length, lost) = (route.factor * lanes(simd), self.leak_over(route.factor));
        let mut gains = [splat(simd, 0.0); 1 << HALF_BANDS];
        let mut of_frame = splat(simd, 0.0);
        for (segment, gain) in gains[..route.front].iter_mut().enumerate() {
            let mut sum = splat(simd, 0.0);
            for step in steps[segment * length..][..length].chunks_exact(lanes(simd)) {
                sum = sum.mul_add(kept, load(simd, step, 0));
            }
            *gain = sum * self.intake;
            of_frame = of_frame.mul_add(-lost + 1.0, *gain);
        }

        let lost_in_frame = self.leak_over(route.steps());
        let mut start = splat(simd, 0.0);
        for lane in 0..frames.min(lanes(simd)) {
            start[lane] = *state;
            *state += of_frame[lane] - lost_in_frame[lane] * *state;
        }

        for (segment, &gain) in gains[..route.front].iter().enumerate() {
            // Kept apart from the large state at the start, the change keeps its precision.
            let (mut change, leaking) = (splat(simd, 0.0), -self.leak * start);
            let (at_start, from_change) = (start * self.from_state, self.from_state);
            top::map(simd, &mut steps[segment * length..][..length], #[inline(always)] |x| {
                let y = change.mul_add(from_change, x.mul_add(self.direct, at_start));
                change = change.mul_add(kept, x.mul_add(self.intake, leaking));
                y
            });
            start += start.mul_add(-lost, gain);
        }
    }

    /// 1 - (1 - leak)^`steps`, by squaring, in a form that keeps a small leak's precision.
    #[inline(always)]
    fn leak_over(self, steps: usize) -> Floats<S> {
        let mut lost = self.leak;
        for bit in (0..steps.max(1).ilog2()).rev() {
            lost *= -lost + 2.0;
            if steps >> bit & 1 == 1 {
                lost += self.leak * (-lost + 1.0);
            }
        }
        lost
    }
}
