//! A first-order shelf at the top rate.
//!
//! There each step needs the state that the one before leaves, and so does each lane of a vector.
//! But the filter is linear. So a first pass finds what each frame adds to the state, and the true
//! state at the start of each follows from that. The second pass can then work on all lanes at once.

use crate::oversampling::route::Route;
use crate::oversampling::top;
use crate::realtime::Block;
use crate::realtime::simd::*;

/// With input x and state s, the output is `direct * x + from_state * s`, and then the state gains
/// `intake * x - leak * s`.
#[derive(Clone, Copy)]
pub struct Shelf<S: Simd> {
    direct: Floats<S>,
    from_state: Floats<S>,
    intake: Floats<S>,
    leak: Floats<S>,
}

impl<S: Simd> Shelf<S> {
    /// A gain of `treble` far above the warped frequency `pivot`, 1 at it, and 1 / `treble` at DC.
    #[inline(always)]
    pub fn new(treble: Floats<S>, pivot: Floats<S>) -> Self {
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
    pub fn inverse(self) -> Self {
        let direct = self.direct.recip();
        let (from_state, intake) = (-self.from_state * direct, self.intake * direct);
        Self { direct, from_state, intake, leak: intake.mul_add(self.from_state, self.leak) }
    }

    /// How the frames of `steps` move the state.
    #[inline(always)]
    pub fn motion(self, route: &Route, steps: &[f32]) -> Motion<S> {
        let (simd, mut rest) = (self.leak.token(), steps);
        let (kept, kept_in_segment) = (-self.leak + 1.0, self.kept_over(route.factor));
        let mut gained = splat(simd, 0.0);
        // Each segment has a sum of its own, so that they need not wait for each other.
        while let Some(segment) = rest.split_off(..route.factor * lanes(simd)) {
            let mut sum = splat(simd, 0.0);
            for step in segment.chunks_exact(lanes(simd)) {
                sum = sum.mul_add(kept, load(simd, step, 0));
            }
            gained = gained.mul_add(kept_in_segment, sum);
        }
        Motion { gained: gained * self.intake, lost: lost_over(self.leak, route.steps()) }
    }

    /// Filters `steps` in place, from each frame's state at its `start`.
    #[inline(always)]
    pub fn apply(self, steps: &mut [f32], start: Floats<S>) {
        // Kept apart from the large state at the start, the change keeps its precision.
        let (simd, kept) = (self.leak.token(), -self.leak + 1.0);
        let (intake, leaking) =
            (self.intake * self.from_state, -self.leak * start * self.from_state);
        let (mut change, at_start) = (splat(simd, 0.0), start * self.from_state);
        // Two steps at a time, so that the change has to wait only once for both.
        let mut pairs = steps.chunks_exact_mut(2 * lanes(simd));
        let lost_in_pair = lost_over(-kept + 1.0, 2);
        for pair in &mut pairs {
            let (first, second) = (load(simd, pair, 0), load(simd, pair, lanes(simd)));
            let gained = first.mul_add(intake, leaking);
            store(first.mul_add(self.direct, at_start) + change, pair, 0);
            store(
                second.mul_add(self.direct, at_start) + change.mul_add(kept, gained),
                pair,
                lanes(simd),
            );
            let gained = gained.mul_add(kept, second.mul_add(intake, leaking));
            change = change.mul_add(-lost_in_pair, change + gained);
        }
        top::map(
            simd,
            pairs.into_remainder(),
            #[inline(always)]
            |last| last.mul_add(self.direct, at_start) + change,
        );
    }

    /// What it makes of straight lines, if it is the same in all lanes.
    #[inline(always)]
    pub fn on_lines(self, route: &Route) -> OnLines<S> {
        let (simd, kept) = (self.leak.token(), -self.leak + 1.0);
        let (mut of_level, mut of_end) = (splat(simd, 0.0), splat(simd, 0.0));
        for step in 1..=route.factor {
            of_level = of_level.mul_add(kept, self.intake);
            of_end = of_end.mul_add(kept, self.intake * (step as f32 / route.factor as f32));
        }
        OnLines {
            shelf: self,
            weights: [of_level - of_end, of_end],
            kept_in_segment: self.kept_over(route.factor),
            lost: lost_over(self.leak, route.steps()),
        }
    }

    /// What is left after so many `steps`, each of which keeps 1 - leak as that is rounded.
    #[inline(always)]
    fn kept_over(self, steps: usize) -> Floats<S> {
        let kept = -self.leak + 1.0;
        -lost_over(-kept + 1.0, steps) + 1.0
    }
}

/// 1 - (1 - `leak`)^`steps`, by squaring, in a form that keeps a small leak's precision.
#[inline(always)]
fn lost_over<S: Simd, V: Vector<S>>(leak: V, steps: usize) -> V {
    let mut lost = leak;
    for bit in (0..steps.max(1).ilog2()).rev() {
        lost *= -lost + 2.0;
        if steps >> bit & 1 == 1 {
            lost += leak * (-lost + 1.0);
        }
    }
    lost
}

/// In each frame the state gains `gained`, and loses the share `lost` of what it was.
#[derive(Clone, Copy)]
pub struct Motion<S: Simd> {
    gained: Floats<S>,
    lost: Floats<S>,
}

impl<S: Simd> Motion<S> {
    /// Moves `state` through the first `frames`, and returns what it was at the start of each.
    /// `steer` is given each lane, with the state before it and after, and has the last word.
    #[inline(always)]
    pub fn follow(
        self,
        state: &mut f32,
        frames: usize,
        mut steer: impl FnMut(usize, [f32; 2]) -> f32,
    ) -> Floats<S> {
        let (simd, mut starts, mut now) = (self.lost.token(), [0.0; MOST_LANES], *state);
        for (lane, start) in starts[..frames.min(lanes(simd))].iter_mut().enumerate() {
            *start = now;
            now = steer(lane, [now, now + (self.gained[lane] - self.lost[lane] * now)]);
        }
        *state = now;
        load(simd, &starts, 0)
    }

    /// The state at the end of each frame, to the last bit as [`follow`](Self::follow) finds it.
    #[inline(always)]
    pub fn ends(self, starts: Floats<S>) -> Floats<S> {
        starts + (self.gained - self.lost * starts)
    }
}

/// A shelf that is given the knots of the interpolator's lines, and none of the steps.
pub struct OnLines<S: Simd> {
    shelf: Shelf<S>,
    /// A segment adds its start and its end to the state by these.
    weights: [Floats<S>; 2],
    kept_in_segment: Floats<S>,
    lost: Floats<S>,
}

impl<S: Simd> OnLines<S> {
    /// How the vector at `frame` of `knots` moves the state, when it is multiplied by `gain`.
    #[inline(always)]
    pub fn motion(&self, knots: &[&Block], frame: usize, gain: f32) -> Motion<S> {
        let (simd, [of_start, of_end]) = (self.lost.token(), self.weights);
        let mut gained = splat(simd, 0.0);
        for &[start, end] in knots.array_windows() {
            let added = load(simd, start, frame).mul_add(of_start, load(simd, end, frame) * of_end);
            gained = gained.mul_add(self.kept_in_segment, added);
        }
        Motion { gained: gained * gain, lost: self.lost }
    }

    /// A level that the output cannot pass in a frame whose input stays between two `extremes`.
    #[inline(always)]
    pub fn highest_possible(&self, [low, high]: [Floats<S>; 2], start: Floats<S>) -> Floats<S> {
        let Shelf { direct, from_state, leak, .. } = self.shelf;
        let at_start = start * from_state;
        let unmoved = low.mul_add(direct, at_start).abs().max(high.mul_add(direct, at_start).abs());
        let furthest_move = (high - start).max(start - low) * self.lost;
        // With a leak above 1 the state overshoots the input, and no such bound holds.
        leak.simd_le(1.0)
            .select(furthest_move.mul_add(from_state.abs(), unmoved), splat(leak.token(), f32::MAX))
    }
}
