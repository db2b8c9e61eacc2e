//! Interpolator, curve and decimator in one loop, so that the top rate never touches memory.
//!
//! A step is one addition to interpolate, the curve, and two additions to decimate. For the hard
//! curve and a large L, the steps give way to the closed form in `clipped_line`.

use super::cascade::Plan;
use super::clipped_line;
use super::decimator::{Decimator, Sums, Triangles};
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Row, delayed};
use crate::curve::Shape;
use crate::realtime::Block;
use crate::realtime::simd::{Floats, Simd, SimdBase, load, store, vector_starts};

/// Up to this L, stepping along a hard-clipped segment costs about what its closed form does.
const MOST_STEPS: usize = 8;

/// One chunk of one channel at the front rate.
pub struct Pass<'a> {
    pub plan: Plan<'a>,
    pub input: &'a [Row],
    pub output: Decimator<'a>,
    /// Gets the largest magnitude that each frame took into the curve.
    pub peaks: &'a mut Block,
}

/// Frame by frame, the output is `level * shape(gain * input) + straight * input`.
#[derive(Clone, Copy)]
pub struct Controls<'a> {
    pub gain: &'a Block,
    pub knee: &'a Block,
    pub bias: &'a Block,
    pub level: &'a Block,
    /// The input taken past the curve but through the same filters. `None` is zero.
    pub straight: Option<&'a Block>,
}

impl Pass<'_> {
    #[inline(always)]
    pub fn run<S: Simd, N: Numbers<S>>(
        self,
        simd: S,
        numbers: N,
        shape: &impl Shape,
        controls: Controls,
    ) {
        let Self { plan, input, mut output, peaks } = self;
        let Route { factor, lag, .. } = *plan.route;

        for frame in vector_starts(plan.frames) {
            let gain = load(simd, controls.gain, frame);
            let (knee, bias) = (load(simd, controls.knee, frame), load(simd, controls.bias, frame));
            let mut triangles = Triangles::new(factor, load(simd, controls.level, frame));
            let mut peak = Floats::splat(simd, 0.0);

            let mut start = delayed(simd, input, frame, 0, lag + 1);
            let mut previous = numbers.enter(start, gain);
            for (phase, row) in output.rows.iter_mut().enumerate() {
                let end = delayed(simd, input, frame, phase, lag);
                let current = numbers.enter(end, gain);
                let mut segment = numbers.segment(previous, current);
                let mut sums = Sums::new(simd);
                if let Some(bounds) = shape.plain_bounds(bias).filter(|_| factor > MOST_STEPS) {
                    let from = numbers.leave(segment.accumulator, gain);
                    let slope = numbers.leave(segment.held, gain);
                    (sums.plain, sums.of_sums) =
                        clipped_line::sums(from, slope, bounds, factor as f32);
                } else {
                    for _ in 0..factor {
                        sums.add(shape.biased(numbers.leave(segment.step(), gain), knee, bias));
                    }
                }
                let mut straight = None;
                if let Some(share) = controls.straight {
                    let share = load(simd, share, frame);
                    straight = Some([start * share, end * share]);
                }
                row.store(frame, triangles.next(sums, straight));
                peak = peak.max(end.abs());
                (start, previous) = (end, current);
            }
            triangles.finish(&mut output, frame, plan.frames);
            store(peak * gain, peaks, frame);
        }
    }
}
