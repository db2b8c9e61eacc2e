//! The waveshaper: the one place where the curve meets the sound.
//!
//! It has three ways, the fastest first: the fused loop for a single band, and two that add a band to
//! a sum in memory. All three give the same sound.

use super::Stage;
use super::drive::Drive;
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::curve::{ChunkCurve, Prepared, Shape, Traits, Transfer, with_shape};
use crate::oversampling::cascade::Plan;
use crate::oversampling::fused::{ANY_STEPS, MOST_STEPS, Pass};
use crate::oversampling::numbers::{Bowed, Fixed, Float, Form, with_numbers};
use crate::oversampling::route::Route;
use crate::oversampling::rows::Row;
use crate::oversampling::top::{self, Room};
use crate::realtime::Block;
use crate::realtime::ramp::Ramp;
use crate::realtime::simd::*;
use crate::settings::{Curve, MOST_BANDS};
use core::ops::Range;

/// Evaluates `$body` with `$curve` bound to the [`ChunkCurve`] of `$shaper`.
macro_rules! with_curve {
    ($shaper:expr, $curve:ident => $body:expr) => {
        with_shape!(&$shaper.curve, !$shaper.knee.stays_at(0.0), shape => {
            let (knee, bias) = ($shaper.knee.values(), $shaper.bias.values());
            let $curve = ChunkCurve { shape, knee, bias };
            $body
        })
    };
}

pub struct Shaper {
    curve: Prepared,
    traits: Traits,
    knee: Ramp,
    bias: Ramp,
    /// This share of each band goes through its curve, and the rest round it.
    band_mixes: [Ramp; MOST_BANDS],
    bands: Range<usize>,
}

/// One vector of frames of one band of a channel, or of the mid or the side.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub plan: Plan<'a>,
    pub drive: &'a Drive,
    pub frame: usize,
    pub band: usize,
    pub is_side: bool,
}

impl Shaper {
    /// One band from the front rate and back, in one loop. That may take notes in `room`.
    pub fn fused(&self, pass: Pass, form: Form, room: &mut Room) {
        let Plan { isa, route: &Route { factor, .. }, .. } = pass.plan;
        let only_clips =
            matches!(self.curve, Prepared::BuiltIn(Curve::Hard)) && self.knee.stays_at(0.0);
        match form {
            _ if only_clips && factor > MOST_STEPS => with_numbers!(form, factor, numbers => {
                vectorized!(isa, simd => pass.clip(simd, numbers, self.bias.values(), room))
            }),
            Form::Float if factor <= MOST_STEPS => with_curve!(self, curve => {
                vectorized!(isa, simd => pass.step::<_, MOST_STEPS>(simd, Float::new(factor), curve))
            }),
            Form::Float => with_curve!(self, curve => {
                vectorized!(isa, simd => pass.step_where_needed(simd, Float::new(factor), curve))
            }),
            Form::Bowed => with_curve!(self, curve => {
                vectorized!(isa, simd => pass.step_where_needed(simd, Bowed::new(factor), curve))
            }),
            Form::Fixed { bits } => with_curve!(self, curve => {
                let numbers = Fixed::new(factor, bits);
                vectorized!(isa, simd => pass.step::<_, ANY_STEPS>(simd, numbers, curve))
            }),
        }
    }

    /// Whether [`add_rows`](Self::add_rows) can take this band.
    pub fn takes_rows(&self, band: usize, form: Form, is_side: bool) -> bool {
        form == Form::Float && self.band_mixes[band].stays_at(1.0) && !self.needs_odd_part(is_side)
    }

    /// Adds one band to `sum` straight from the front rate, and raises `peaks` to what entered
    /// the curve.
    pub fn add_rows(&self, place: Place, rows: &[Row], sum: &mut [f32], peaks: &mut Block) {
        let Place { plan: Plan { isa, route, .. }, drive, frame, band, is_side } = place;
        with_curve!(self, curve => vectorized!(isa, simd => {
            let gain = load(simd, drive.gain_of(band, is_side), frame);
            let (mut bend, level) = (curve.follower(simd, frame), drive.level_of(simd, band, is_side, frame));
            let numbers = Float::new(route.factor);
            let peak = top::interpolate((simd, numbers), route, rows, frame, gain, sum,
                #[inline(always)] |x, sum| bend(x).mul_add(level, sum));
            store(peak.max(load(simd, peaks, frame)), peaks, frame);
        }));
    }

    /// Adds one band, which is at the top rate already, to `sum`.
    pub fn add_steps(&self, place: Place, steps: &mut [f32], sum: &mut [f32]) {
        let shares: &[f32] = if self.needs_odd_part(place.is_side) { &[0.5, -0.5] } else { &[1.0] };
        with_curve!(self, curve => vectorized!(place.plan.isa, simd => {
            let (mut bend, [wet, dry]) = (curve.follower(simd, place.frame), self.shares(simd, place));
            for &share in shares {
                if share < 0.0 {
                    top::map(simd, steps, #[inline(always)] |step| -step);
                }
                let (wet, dry) = (wet * share, dry * share);
                let sums = sum.chunks_exact_mut(lanes(simd));
                for (step, sum) in steps.chunks_exact(lanes(simd)).zip(sums) {
                    let x = load(simd, step, 0);
                    store(bend(x).mul_add(wet, x.mul_add(dry, load(simd, sum, 0))), sum, 0);
                }
            }
        }));
    }

    /// Swapping left and right turns the side over, and must change nothing else. So the side gets
    /// only the odd part of an asymmetric curve, (f(x) - f(-x)) / 2, which takes two passes.
    fn needs_odd_part(&self, is_side: bool) -> bool {
        is_side && !(self.traits.is_odd && self.bias.stays_at(0.0))
    }

    /// Fills `offsets` with what bias takes off the curve's output, to bring it back through zero.
    pub fn bias_offsets(&self, isa: Isa, offsets: &mut Block, frames: usize) {
        with_curve!(self, curve => vectorized!(isa, simd => {
            for frame in vector_starts(simd, frames) {
                let (knee, bias) = (load(simd, curve.knee, frame), load(simd, curve.bias, frame));
                store(curve.shape.at(bias, knee), offsets, frame);
            }
        }));
    }

    /// The curve that it is gliding to.
    pub fn transfer(&self) -> Transfer<'_> {
        Transfer { curve: &self.curve, knee: self.knee.target(), bias: self.bias.target() }
    }

    pub fn band_mix(&self, band: usize) -> f32 {
        self.band_mixes[band].target()
    }

    /// How much of a band's curve, and of the curve's input, goes into the sum.
    #[inline(always)]
    fn shares<S: Simd>(&self, simd: S, place: Place) -> [Floats<S>; 2] {
        let Place { drive, frame, band, is_side, .. } = place;
        let level = drive.level_of(simd, band, is_side, frame);
        let wet = level * load(simd, self.band_mixes[band].values(), frame);
        [wet, level - wet]
    }
}

impl Stage for Shaper {
    fn new(context: &Context, _: usize) -> Self {
        Self {
            curve: Switches::LONGEST.curve.into(),
            traits: Switches::LONGEST.curve.traits(),
            knee: context.share_ramp(),
            bias: context.share_ramp(),
            band_mixes: [(); MOST_BANDS].map(|()| context.share_ramp()),
            bands: 0..1,
        }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(_: &Context, _: Switches) -> usize {
        0
    }

    fn linear_range(&self) -> Option<f32> {
        let Transfer { knee, bias, .. } = self.transfer();
        (self.traits.is_linear_below_ceiling && bias == 0.0 && knee < 1.0).then_some(1.0 - knee)
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        let curve = controls.switches.curve;
        (self.curve, self.traits, self.bands) =
            (curve.into(), curve.traits(), controls.heard_bands());
        self.knee.jump(controls.knee);
        self.bias.jump(controls.bias);
        for (ramp, target) in self.band_mixes.iter_mut().zip(controls.band_mixes) {
            ramp.jump(target);
        }
    }

    fn set(&mut self, controls: &Controls) {
        self.knee.aim(controls.knee);
        self.bias.aim(controls.bias);
        for band in self.bands.clone() {
            self.band_mixes[band].aim(controls.band_mixes[band]);
        }
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        [&mut self.knee, &mut self.bias].into_iter().chain(&mut self.band_mixes[self.bands.clone()])
    }
}
