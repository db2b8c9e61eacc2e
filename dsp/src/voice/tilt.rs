//! Tilt: a first-order shelf before the curve, and its exact inverse after.
//!
//! Both run at the top rate, since the last clip has to follow the inverse. There a vector holds
//! 16 frames, each of which needs the state that the one before leaves. The filter is linear, so
//! every frame is first filtered from rest, and what its true start adds is put in afterwards.

use crate::oversampling::top::Step;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, SimdFloat};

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

    /// Filters `steps` in place. `state` moves on by `frames`, or by the whole vector if it is less.
    #[inline(always)]
    pub fn apply(self, steps: &mut [Step], state: &mut f32, frames: usize) {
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
