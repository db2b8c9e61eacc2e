//! Bands, mid/side and tilt, from the front rate through their curves and the last clip and back.
//!
//! The sum is clipped at the top rate, before any filter. A second oversampler would add its
//! latency, and would mix what the first leaves above the passband back into it, at -41 dB.

use super::channel::Channel;
use super::glides::{BandGlides, Glides};
use super::lane::Lane;
use super::setup::Setup;
use super::tilt::Shelf;
use crate::curve::{Shape, with_shape};
use crate::oversampling::cascade::Plan;
use crate::oversampling::numbers::{Form, with_numbers};
use crate::oversampling::side_by_side::{self, Strand};
use crate::oversampling::top::{self, Step, Straight};
use crate::realtime::Block;
use crate::realtime::simd::{
    Floats, Simd, SimdBase, SimdFloat, load, store, vector_starts, vectorized,
};
use crate::settings::MOST_BANDS;
use alloc::boxed::Box;

/// Room for one vector of frames at the top rate.
pub struct Sum {
    band: Box<[Step]>,
    /// A channel's bands together, or the mid's and the side's.
    totals: [Box<[Step]>; 2],
}

/// Which vector of frames is being worked on, and for which of a group's channels.
#[derive(Clone, Copy)]
struct Place<'a> {
    setup: &'a Setup,
    plan: Plan<'a>,
    frame: usize,
    member: usize,
}

impl Sum {
    pub fn new() -> Self {
        Self { band: Step::room(), totals: [Step::room(), Step::room()] }
    }

    /// From the lanes of `group` to its falls. `peaks` gets each frame's peak at any curve, in
    /// which the last clip's counts as that share of the curves' straight range.
    pub fn process(&mut self, setup: &Setup, plan: Plan, group: &mut [Channel], peaks: &mut Block) {
        let (path, steps) = (plan.path, plan.route.front * plan.route.factor);
        for frame in vector_starts(plan.frames) {
            let place = |member| Place { setup, plan, frame, member };
            for (member, (channel, total)) in group.iter_mut().zip(&mut self.totals).enumerate() {
                let (place, total) = (place(member), &mut total[..steps]);
                if setup.switches.is_tilted || setup.switches.form != Form::Float {
                    total.fill(Step::SILENT);
                    for band in setup.switches.bands() {
                        let (lane, glides) = (&mut channel.lanes[band], &setup.glides.bands[band]);
                        place.add_band(lane, glides, &mut self.band[..steps], total, peaks);
                    }
                } else {
                    with_shape!(setup.switches.curve, setup.glides.has_knee(), shape => {
                        vectorized!(path, simd => place.all_bands(simd, &shape, channel, total, peaks))
                    });
                }
                if setup.switches.is_tilted {
                    let state = &mut channel.untilt;
                    vectorized!(path, simd => place.shelf(simd).inverse().apply(total, state, plan.frames - frame));
                }
            }
            let [first, second] = self.totals.each_mut().map(|total| &mut total[..steps]);
            let side = (group.len() == 2).then_some(second);
            vectorized!(path, simd => place(0).last_clip(simd, &mut group[0], first, side, peaks));
            for (member, (channel, total)) in group.iter_mut().zip(&self.totals).enumerate() {
                vectorized!(path, simd => place(member).decimate(simd, &total[..steps], channel));
            }
        }
    }
}

impl Place<'_> {
    /// Fills `total` in one loop. That leaves no room for tilt, and is built for one form only.
    #[inline(always)]
    fn all_bands<S: Simd>(
        self,
        simd: S,
        shape: &impl Shape,
        channel: &Channel,
        total: &mut [Step],
        peaks: &mut Block,
    ) {
        let Self { setup: Setup { switches, glides, .. }, plan, frame, member } = self;
        let zero = Floats::splat(simd, 0.0);
        let mut strands = [Strand { rows: &[], gain: zero, wet: zero, dry: zero }; MOST_BANDS];
        for (strand, band) in strands.iter_mut().zip(switches.bands()) {
            let (rows, glides) = (channel.lanes[band].rise.rows(plan), &glides.bands[band]);
            let (gain, [wet, dry]) =
                (load(simd, &glides.gain[member], frame), self.shares(simd, glides));
            *strand = Strand { rows, gain, wet, dry };
        }
        let ([knee, bias], [a, b, c, _]) = (self.knee_and_bias(simd), strands);
        let curve = {
            #[inline(always)]
            |x| shape.biased(x, knee, bias)
        };
        // A constant count keeps the segments in registers.
        let peak = match switches.bands().len() {
            1 => side_by_side::sum(simd, plan.route, [a], frame, curve, total),
            2 => side_by_side::sum(simd, plan.route, [a, b], frame, curve, total),
            3 => side_by_side::sum(simd, plan.route, [a, b, c], frame, curve, total),
            _ => side_by_side::sum(simd, plan.route, strands, frame, curve, total),
        };
        store(peak.max(load(simd, peaks, frame)), peaks, frame);
    }

    /// Interpolates a lane into `steps`, and adds what its curve makes of that to `total`.
    fn add_band(
        self,
        lane: &mut Lane,
        band: &BandGlides,
        steps: &mut [Step],
        total: &mut [Step],
        peaks: &mut Block,
    ) {
        let Self { setup: Setup { switches, glides, .. }, plan, frame, member } = self;
        with_numbers!(switches.form, plan.route.factor, numbers => vectorized!(plan.path, simd => {
            let (rows, gain) = (lane.rise.rows(plan), load(simd, &band.gain[member], frame));
            let peak = top::interpolate(numbers, plan.route, rows, frame, gain, steps);
            store(peak.max(load(simd, peaks, frame)), peaks, frame);
        }));
        if switches.is_tilted {
            vectorized!(plan.path, simd => {
                self.shelf(simd).apply(steps, &mut lane.tilt, plan.frames - frame);
                lane.extremes.watch_steps(simd, steps, plan.frames - frame);
            });
        }
        with_shape!(switches.curve, glides.has_knee(), shape => {
            vectorized!(plan.path, simd => self.bend(simd, &shape, band, steps, total))
        });
    }

    #[inline(always)]
    fn bend<S: Simd>(
        self,
        simd: S,
        shape: &impl Shape,
        band: &BandGlides,
        steps: &[Step],
        total: &mut [Step],
    ) {
        let ([knee, bias], [wet, dry]) = (self.knee_and_bias(simd), self.shares(simd, band));
        for (step, total) in steps.iter().zip(total) {
            let x = step.get(simd);
            total.set(shape.biased(x, knee, bias).mul_add(wet, x.mul_add(dry, total.get(simd))));
        }
    }

    #[inline(always)]
    fn knee_and_bias<S: Simd>(self, simd: S) -> [Floats<S>; 2] {
        let Glides { knee, bias, .. } = &self.setup.glides;
        [load(simd, knee.values(), self.frame), load(simd, bias.values(), self.frame)]
    }

    /// How much of a band's curve, and of the curve's input, goes into the total.
    #[inline(always)]
    fn shares<S: Simd>(self, simd: S, band: &BandGlides) -> [Floats<S>; 2] {
        let mut level = load(simd, band.push.values(), self.frame).recip();
        if self.member == 1 {
            level *= load(simd, self.setup.glides.side_level.values(), self.frame);
        }
        let wet = level * load(simd, band.mix.values(), self.frame);
        [wet, level - wet]
    }

    /// Clips a channel. With a `side` it is the mid, and left and right are what is clipped.
    #[inline(always)]
    fn last_clip<S: Simd>(
        self,
        simd: S,
        channel: &mut Channel,
        steps: &mut [Step],
        side: Option<&mut [Step]>,
        peaks: &mut Block,
    ) {
        let mut peak = Floats::splat(simd, 0.0);
        if let Some(side) = side {
            for (mid, side) in steps.iter_mut().zip(side) {
                let (left, right) =
                    (mid.get(simd) + side.get(simd), mid.get(simd) - side.get(simd));
                peak = peak.max(left.abs().max(right.abs()));
                let (left, right) = (left.max(-1.0).min(1.0), right.max(-1.0).min(1.0));
                mid.set((left + right) * 0.5);
                side.set((left - right) * 0.5);
            }
        } else {
            for step in steps {
                peak = peak.max(step.get(simd).abs());
                step.set(step.get(simd).max(-1.0).min(1.0));
            }
        }
        channel.overall.watch_vector(peak, self.plan.frames - self.frame);
        let peak = peak * self.setup.straight_range().unwrap_or(0.0);
        store(peak.max(load(simd, peaks, self.frame)), peaks, self.frame);
    }

    #[inline(always)]
    fn decimate<S: Simd>(self, simd: S, total: &[Step], Channel { lanes, fall, .. }: &mut Channel) {
        let Self { setup, plan, frame, member } = self;
        let (controls, mut straight) = (setup.glides.controls(member), None);
        let rows: [_; MOST_BANDS] = core::array::from_fn(|band| lanes[band].rise.rows(plan));
        if let Some(share) = controls.straight {
            straight = Some(Straight {
                rows: &rows[setup.switches.bands()],
                share: load(simd, share, frame),
            });
        }
        let level = load(simd, controls.level, frame);
        top::decimate(plan, total, level, straight, fall.decimator(plan), frame);
    }

    #[inline(always)]
    fn shelf<S: Simd>(self, simd: S) -> Shelf<S> {
        let Glides { treble, pivot, .. } = &self.setup.glides;
        Shelf::new(load(simd, treble.values(), self.frame), load(simd, pivot.values(), self.frame))
    }
}
