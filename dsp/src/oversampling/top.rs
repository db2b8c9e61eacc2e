//! The top rate in memory, for work that the fused loop cannot do in one step.

use super::cascade::Plan;
use super::decimator::{Decimator, Sums, Triangles};
use super::design::HALF_BANDS;
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Row, delayed};
use crate::realtime::Block;
use crate::realtime::simd::{Floats, LANES, Simd, SimdBase, load};
use crate::settings::Settings;
use alloc::{boxed::Box, vec};

/// One of the Front x L samples of each of 16 frames.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Step(pub [f32; LANES]);

impl Step {
    pub const SILENT: Self = Self([0.0; LANES]);

    /// Room for one vector of frames on any route.
    pub fn room() -> Box<[Self]> {
        // Half a page more. Rooms that lie whole pages apart stall each other's loads.
        vec![Self::SILENT; ((*Settings::FACTOR.end() as usize) << HALF_BANDS) + 32].into()
    }

    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, samples: Floats<S>) {
        samples.store_array(&mut self.0);
    }
}

/// Takes the vector at `frame` of `rows` up to `steps`, times `gain`. Returns each frame's peak.
#[inline(always)]
pub fn interpolate<S: Simd>(
    numbers: impl Numbers<S>,
    route: &Route,
    rows: &[Row],
    frame: usize,
    gain: Floats<S>,
    steps: &mut [Step],
) -> Floats<S> {
    interpolate_into(
        numbers,
        route,
        rows,
        frame,
        gain,
        steps,
        #[inline(always)]
        |x, _| x,
    )
}

/// The same, but each step becomes what `join` makes of the new sample and of what it held.
#[inline(always)]
pub fn interpolate_into<S: Simd>(
    numbers: impl Numbers<S>,
    route: &Route,
    rows: &[Row],
    frame: usize,
    gain: Floats<S>,
    steps: &mut [Step],
    join: impl Fn(Floats<S>, Floats<S>) -> Floats<S>,
) -> Floats<S> {
    let (simd, mut rest) = (gain.simd, steps);
    let mut peak = Floats::splat(simd, 0.0);
    let mut earlier = numbers.enter(delayed(simd, rows, frame, 0, route.lag + 2), gain);
    let mut previous = numbers.enter(delayed(simd, rows, frame, 0, route.lag + 1), gain);
    for phase in 0..rows.len() {
        let end = delayed(simd, rows, frame, phase, route.lag);
        let current = numbers.enter(end, gain);
        let mut next = numbers.steps([earlier, previous, current], gain);
        for step in rest.split_off_mut(..route.factor).unwrap_or_default() {
            step.set(join(next(), step.get(simd)));
        }
        (earlier, previous, peak) = (previous, current, peak.max(end.abs()));
    }
    peak * gain
}

/// Rows that go round the curve but through the same triangles, and their share of the output.
pub struct Dry<'a> {
    pub rows: &'a [Row],
    pub share: &'a Block,
}

/// Takes `steps` times `level` down to the vector at `frame` of `output`.
#[inline(always)]
pub fn decimate<'a, S: Simd>(
    plan: Plan,
    steps: &[Step],
    level: Floats<S>,
    dry: impl Iterator<Item = Dry<'a>> + Clone,
    mut output: Decimator,
    frame: usize,
) {
    let (simd, Route { factor, lag, triangle, .. }) = (level.simd, *plan.route);
    let mut triangles = Triangles::new(triangle, level);
    for (phase, row) in output.rows.iter_mut().enumerate() {
        let mut sums = Sums::new(simd);
        for step in &steps[phase * factor..][..factor] {
            sums.add(step.get(simd));
        }
        let mut ends = None;
        for Dry { rows, share } in dry.clone() {
            let [start, end] = ends.get_or_insert([Floats::splat(simd, 0.0); 2]);
            *start += delayed(simd, rows, frame, phase, lag + 1) * load(simd, share, frame);
            *end += delayed(simd, rows, frame, phase, lag) * load(simd, share, frame);
        }
        row.store(frame, triangles.next(sums, ends));
    }
    triangles.finish(&mut output, frame, plan.frames);
}

/// Each frame's lowest and highest step, or zero.
#[inline(always)]
pub fn extremes<S: Simd>(simd: S, steps: &[Step]) -> [Floats<S>; 2] {
    let (mut lowest, mut highest) = (Floats::splat(simd, 0.0), Floats::splat(simd, 0.0));
    for step in steps {
        (lowest, highest) = (lowest.min(step.get(simd)), highest.max(step.get(simd)));
    }
    [lowest, highest]
}
