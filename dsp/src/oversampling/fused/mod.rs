//! Interpolator, curve and decimator in one loop, so that the top rate never touches memory.
//!
//! A step is one addition to interpolate, the curve, and two additions to decimate. Where the curve
//! is gentle along a segment, three points give the same sums as all L steps. Each lane makes that
//! choice for itself, so that the block size cannot change it.
//! The hard curve with no knee has a closed form instead. Both shortcuts begin above [`MOST_STEPS`].

mod clipped_line;
mod hard;
mod three_points;

pub use three_points::ThreePoints;

use super::cascade::Plan;
use super::decimator::Sums;
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Knots, Row};
use crate::curve::{ChunkCurve, Shape};
use crate::realtime::Block;
use crate::realtime::simd::*;

/// Up to this L, stepping along a segment costs no more than any shortcut.
pub const MOST_STEPS: usize = 5;
/// This is no bound on L at all.
pub const ANY_STEPS: usize = usize::MAX;

/// One chunk of one channel at the front rate. Frame by frame, the output is
/// `level * curve(gain * input)`.
pub struct Pass<'a> {
    pub plan: Plan<'a>,
    pub input: &'a Knots<'a>,
    pub gain: &'a Block,
    pub level: &'a Block,
    pub output: &'a mut [Row],
    /// Gets the largest magnitude that each frame took into the curve.
    pub peaks: &'a mut Block,
}

impl Pass<'_> {
    /// Takes every step. With a low bound on L, which is `MOST`, their loop unrolls.
    #[inline(always)]
    pub fn step<S: Simd, const MOST: usize>(
        mut self,
        simd: S,
        numbers: impl Numbers<S>,
        curve: ChunkCurve<impl Shape>,
    ) {
        let factor = self.plan.route.factor;
        for frame in vector_starts(simd, self.plan.frames) {
            let (gain, bend) = (load(simd, self.gain, frame), curve.at(simd, frame));
            self.each_segment(
                simd,
                frame,
                #[inline(always)]
                |x| numbers.enter(x, gain),
                #[inline(always)]
                |inputs| {
                    let (mut step, mut sums) = (numbers.steps(inputs, gain), Sums::new(simd));
                    sums.plain = bend(step());
                    for _ in 1..factor.min(MOST) {
                        sums.add(bend(step()));
                    }
                    sums
                },
            );
        }
    }

    /// Takes the steps only where the curve is not gentle. L is more than [`MOST_STEPS`].
    #[inline(always)]
    pub fn step_where_needed<S: Simd>(
        mut self,
        simd: S,
        numbers: impl Numbers<S, Input = Floats<S>>,
        curve: ChunkCurve<impl Shape>,
    ) {
        let Route { factor, three_points: rule, .. } = *self.plan.route;
        for frame in vector_starts(simd, self.plan.frames) {
            let (gain, bend) = (load(simd, self.gain, frame), curve.at(simd, frame));
            let gentle = curve.gentle(simd, frame);
            self.each_segment(
                simd,
                frame,
                #[inline(always)]
                |x| numbers.enter(x, gain),
                #[inline(always)]
                |levels| {
                    let ([_, start, end], bow) = (levels, numbers.bow(levels));
                    let mut points = rule.points(start, end, bow);
                    let is_gentle = match gentle(rule.span(start, end, bow), points) {
                        Ok(bent) => return rule.sums(bent),
                        Err(lanes) => lanes,
                    };
                    // The gentle lanes put their points in place of the first three steps.
                    let (mut step, mut sums) = (numbers.steps(levels, gain), Sums::new(simd));
                    for point in &mut points {
                        *point = bend(is_gentle.select(*point, step()));
                        sums.add(*point);
                    }
                    for _ in points.len()..factor {
                        sums.add(bend(step()));
                    }
                    let Sums::<S> { plain, of_sums } = rule.sums(points);
                    Sums {
                        plain: is_gentle.select(plain, sums.plain),
                        of_sums: is_gentle.select(of_sums, sums.of_sums),
                    }
                },
            );
        }
    }

    /// Takes the vector at `frame` through. Each sample `enter`s once, and `sums` gets the last
    /// three.
    #[inline(always)]
    fn each_segment<S: Simd, T: Copy>(
        &mut self,
        simd: S,
        frame: usize,
        enter: impl Fn(Floats<S>) -> T,
        sums: impl Fn([T; 3]) -> Sums<S>,
    ) {
        let (earlier, previous) = (self.input.earlier, self.input.start());
        let (mut earlier, mut previous) =
            (enter(load(simd, earlier, frame)), enter(load(simd, previous, frame)));
        let (level, mut peak) = (load(simd, self.level, frame), splat(simd, 0.0));
        self.plan.route.triangle.write(
            self.output,
            frame,
            level,
            self.input.ends(),
            #[inline(always)]
            |&end| {
                let sample = load(simd, end, frame);
                let three = [earlier, previous, enter(sample)];
                (earlier, previous, peak) = (three[1], three[2], peak.max(sample.abs()));
                sums(three)
            },
        );
        store(peak * load(simd, self.gain, frame), self.peaks, frame);
    }
}
