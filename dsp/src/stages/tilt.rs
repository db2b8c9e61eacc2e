//! Tilt: a first-order shelf before the curve, and its exact inverse after.
//!
//! Both run at the top rate, since the last clip has to follow the inverse. There a vector holds
//! 16 frames, each of which needs the state that the one before leaves. The filter is linear, so
//! every frame is first filtered from rest, and what its true start adds is put in afterwards.

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::oversampling::top::Step;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, SimdFloat, load};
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
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        simd: S,
        [channel, band]: [usize; 2],
        steps: &mut [Step],
        frames: Range<usize>,
    ) {
        self.shelf(simd, frames.start).apply(steps, &mut self.before[channel][band], frames.len());
    }

    /// Undoes that on a channel's sum.
    #[inline(always)]
    pub fn undo<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        steps: &mut [Step],
        frames: Range<usize>,
    ) {
        self.shelf(simd, frames.start).inverse().apply(
            steps,
            &mut self.after[channel],
            frames.len(),
        );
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
    fn apply(self, steps: &mut [Step], state: &mut f32, frames: usize) {
        let (simd, kept) = (self.leak.simd, -self.leak + 1.0);
        let mut from_rest = Floats::splat(simd, 0.0);
        for step in &mut *steps {
            let x = step.get(simd);
            step.set(from_rest.mul_add(self.from_state, x * self.direct));
            from_rest = from_rest.mul_add(kept, x * self.intake);
        }

        let (gained, lost) = (from_rest.to_array(), self.leak_over(steps.len()).to_array());
        let mut starts = [0.0; LANES];
        for lane in 0..frames.min(LANES) {
            starts[lane] = *state;
            *state += gained[lane] - lost[lane] * *state;
        }

        let mut added = Floats::load_array(simd, starts) * self.from_state;
        for step in steps {
            step.set(step.get(simd) + added);
            added = added.mul_add(-self.leak, added);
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
