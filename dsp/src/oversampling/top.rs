//! The top rate in memory, for work that the fused loop cannot do in one step.

use super::decimator::Sums;
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Row, delayed};
use crate::realtime::simd::*;
use alloc::{boxed::Box, vec};

/// Room for one vector of frames: a vector for each of a frame's Front x L steps.
pub struct Room(Box<[f32]>);

impl Room {
    /// For any route of up to so many `steps`.
    pub fn new(steps: usize) -> Self {
        // Half a page more. Rooms that lie whole pages apart stall each other's loads.
        Self(vec![0.0; steps * MOST_LANES + 512].into())
    }

    /// The steps of `route`, in the order of time. They start on a cache line.
    #[inline(always)]
    pub fn steps(&mut self, route: &Route, lanes: usize) -> &mut [f32] {
        let start = self.0.as_ptr().align_offset(4 * MOST_LANES) % MOST_LANES;
        &mut self.0[start..][..route.steps() * lanes]
    }
}

/// Replaces each vector of `steps` with what `change` makes of it.
#[inline(always)]
pub fn map<S: Simd>(simd: S, steps: &mut [f32], mut change: impl FnMut(Floats<S>) -> Floats<S>) {
    for step in steps.chunks_exact_mut(lanes(simd)) {
        store(change(load(simd, step, 0)), step, 0);
    }
}

/// Takes the vector at `frame` of `rows` up to `steps`, times `gain`. Each step becomes what `join`
/// makes of the new sample and of what it held. Returns each frame's peak.
#[inline(always)]
pub fn interpolate<S: Simd>(
    (simd, numbers): (S, impl Numbers<S>),
    route: &Route,
    rows: &[Row],
    frame: usize,
    gain: Floats<S>,
    steps: &mut [f32],
    mut join: impl FnMut(Floats<S>, Floats<S>) -> Floats<S>,
) -> Floats<S> {
    let (mut peak, mut rest) = (splat(simd, 0.0), steps);
    let mut earlier = numbers.enter(delayed(simd, rows, frame, 0, route.lag + 2), gain);
    let mut previous = numbers.enter(delayed(simd, rows, frame, 0, route.lag + 1), gain);
    for phase in 0..rows.len() {
        let end = delayed(simd, rows, frame, phase, route.lag);
        let current = numbers.enter(end, gain);
        let mut next = numbers.steps([earlier, previous, current], gain);
        let segment = rest.split_off_mut(..route.factor * lanes(simd)).unwrap_or_default();
        map(
            simd,
            segment,
            #[inline(always)]
            |held| join(next(), held),
        );
        (earlier, previous, peak) = (previous, current, peak.max(end.abs()));
    }
    peak * gain
}

/// Takes what `change` makes of `steps` down to the vector at `frame` of `rows`, times `level`. It
/// leaves the steps silent, ready for the next sum.
#[inline(always)]
pub fn decimate<S: Simd>(
    simd: S,
    route: &Route,
    steps: &mut [f32],
    mut change: impl FnMut(Floats<S>) -> Floats<S>,
    level: Floats<S>,
    rows: &mut [Row],
    frame: usize,
) {
    let mut rest = steps;
    route.triangle.write(
        rows,
        frame,
        level,
        0..route.front,
        #[inline(always)]
        |_| {
            let segment = rest.split_off_mut(..route.factor * lanes(simd)).unwrap_or_default();
            let mut sums = Sums::new(simd);
            map(
                simd,
                segment,
                #[inline(always)]
                |step| {
                    sums.add(change(step));
                    splat(simd, 0.0)
                },
            );
            sums
        },
    );
}
