//! Interpolator, curve and decimator in one loop, so that the top rate never touches memory.
//!
//! A step is one addition to interpolate, the curve, and two additions to decimate. For the hard
//! curve and a large L, the steps give way to the closed form in `clipped_line`.

use super::cascade::Plan;
use super::clipped_line::{self, Knot};
use super::decimator::{Decimator, Sums, Triangles};
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Row, delayed};
use crate::curve::{ChunkCurve, Shape};
use crate::realtime::Block;
use crate::realtime::simd::{Floats, Simd, SimdBase, load, store, vector_starts};

/// Up to this L, stepping along a hard-clipped segment costs about what its closed form does.
const MOST_STEPS: usize = 5;

/// One chunk of one channel at the front rate.
pub struct Pass<'a> {
    pub plan: Plan<'a>,
    pub input: &'a [Row],
    pub output: Decimator<'a>,
    /// Gets the largest magnitude that each frame took into the curve.
    pub peaks: &'a mut Block,
}

/// Frame by frame, the output is `level * curve(gain * input) + dry * input`.
#[derive(Clone, Copy)]
pub struct Gains<'a> {
    pub gain: &'a Block,
    pub level: &'a Block,
    /// This share of the input goes round the curve, through the same filters. `None` is zero.
    pub dry: Option<&'a Block>,
}

impl Pass<'_> {
    #[inline(always)]
    pub fn run<S: Simd, N: Numbers<S>>(
        mut self,
        simd: S,
        numbers: N,
        curve: ChunkCurve<impl Shape>,
        gains: Gains,
    ) {
        let factor = self.plan.route.factor;
        for frame in vector_starts(self.plan.frames) {
            let gain = load(simd, gains.gain, frame);
            let bend = curve.at(simd, frame);
            match curve.plain_bounds(simd, frame).filter(|_| factor > MOST_STEPS) {
                None => self.each_segment(
                    simd,
                    gains,
                    frame,
                    #[inline(always)]
                    |sample| numbers.enter(sample, gain),
                    #[inline(always)]
                    |inputs| {
                        let (mut step, mut sums) = (numbers.steps(inputs, gain), Sums::new(simd));
                        for _ in 0..factor {
                            sums.add(bend(step()));
                        }
                        sums
                    },
                ),
                Some(bounds) => self.each_segment(
                    simd,
                    gains,
                    frame,
                    #[inline(always)]
                    |sample| Knot::new(numbers.level(sample, gain), bounds),
                    #[inline(always)]
                    |[earlier, start, end]| {
                        let bow = numbers.bow([earlier.level, start.level, end.level]);
                        clipped_line::sums(start, end, bow, factor as f32)
                    },
                ),
            }
        }
    }

    /// Takes the vector at `frame` through. Each sample `enter`s once, and `sums` gets the last
    /// three.
    #[inline(always)]
    fn each_segment<S: Simd, T: Copy>(
        &mut self,
        simd: S,
        gains: Gains,
        frame: usize,
        enter: impl Fn(Floats<S>) -> T,
        sums: impl Fn([T; 3]) -> Sums<S>,
    ) {
        let Route { triangle, lag, .. } = *self.plan.route;
        let mut triangles = Triangles::new(triangle, load(simd, gains.level, frame));
        let mut peak = Floats::splat(simd, 0.0);
        let mut start = delayed(simd, self.input, frame, 0, lag + 1);
        let mut earlier = enter(delayed(simd, self.input, frame, 0, lag + 2));
        let mut previous = enter(start);
        for (phase, row) in self.output.rows.iter_mut().enumerate() {
            let end = delayed(simd, self.input, frame, phase, lag);
            let (current, mut dry) = (enter(end), None);
            if let Some(share) = gains.dry {
                let share = load(simd, share, frame);
                dry = Some([start * share, end * share]);
            }
            row.store(frame, triangles.next(sums([earlier, previous, current]), dry));
            peak = peak.max(end.abs());
            (start, earlier, previous) = (end, previous, current);
        }
        triangles.finish(&mut self.output, frame, self.plan.frames);
        store(peak * load(simd, gains.gain, frame), self.peaks, frame);
    }
}
