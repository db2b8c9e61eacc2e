//! Interpolator, curve and decimator in one loop, so that the top rate never touches memory.
//!
//! A step is one addition to interpolate, the curve, and two additions to decimate. Where the curve
//! is gentle along a segment, three points give the same sums as all L steps. Each lane makes that
//! choice for itself, so that the block size cannot change it.

use super::cascade::Plan;
use super::clipped_line::{self, Knot};
use super::decimator::Sums;
use super::numbers::Numbers;
use super::route::Route;
use super::rows::{Knots, Row};
use super::top::Room;
use crate::curve::{ChunkCurve, Shape};
use crate::realtime::Block;
use crate::realtime::simd::*;

/// Up to this L, stepping along a segment costs no more than any shortcut.
pub const MOST_STEPS: usize = 5;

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
    pub fn step<S: Simd, const MOST: usize>(mut self, simd: S, numbers: impl Numbers<S>, curve: ChunkCurve<impl Shape>) {
        let factor = self.plan.route.factor;
        for frame in vector_starts(simd, self.plan.frames) {
            let (gain, bend) = (load(simd, self.gain, frame), curve.at(simd, frame));
            self.each_segment(simd, frame, #[inline(always)] |x| numbers.enter(x, gain), #[inline(always)] |inputs| {
                let (mut step, mut sums) = (numbers.steps(inputs, gain), Sums::new(simd));
                sums.plain = bend(step());
                for _ in 1..factor.min(MOST) {
                    sums.add(bend(step()));
                }
                sums
            });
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
            self.each_segment(simd, frame, #[inline(always)] |x| numbers.enter(x, gain), #[inline(always)] |levels| {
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
                Sums { plain: is_gentle.select(plain, sums.plain), of_sums: is_gentle.select(of_sums, sums.of_sums) }
            });
        }
    }

    /// Takes no steps, for the hard curve moved along by `bias`.
    #[inline(always)]
    pub fn clip<S: Simd>(self, simd: S, numbers: impl Numbers<S>, bias: &Block, room: &mut Room) {
        let (Route { factor, triangle, .. }, zero) = (*self.plan.route, splat(simd, 0.0));
        let (length, ends) = (factor as f32, self.input.ends());
        // It has more than four vectors for each segment, since L is more than that.
        let found = room.steps(self.plan.route, lanes(simd));
        for frame in vector_starts(simd, self.plan.frames) {
            let (gain, level) = (load(simd, self.gain, frame), load(simd, self.level, frame));
            let bias = load(simd, bias, frame);
            let bounds = [-bias - 1.0, -bias + 1.0];
            let mut peak = zero;
            for &end in ends {
                peak = peak.max(load(simd, end, frame).abs());
            }
            store(peak * gain, self.peaks, frame);

            let (earlier, first) = (self.input.earlier, self.input.start());
            let mut earlier = numbers.level(load(simd, earlier, frame), gain);
            let first = Knot::new(numbers.level(load(simd, first, frame), gain), bounds);
            let highest = numbers.level(-peak, gain).abs().max(first.level.abs());
            let mut start = first;
            if highest.simd_le(bounds[1].min(-bounds[0])).all_true() {
                triangle.write(self.output, frame, level, ends, #[inline(always)] |&end| {
                    let end = numbers.level(load(simd, end, frame), gain);
                    let start = core::mem::replace(&mut start.level, end);
                    clipped_line::unclipped_sums::<S>(start, end, length)
                });
                continue;
            }
            // As one loop, this would be so long a chain that few segments could be under way at once.
            for (found, &end) in found.chunks_exact_mut(4 * lanes(simd)).zip(ends) {
                let end = Knot::new(numbers.level(load(simd, end, frame), gain), bounds);
                let [before, after] = clipped_line::held_steps(start, end, length);
                for (index, vector) in [end.level, end.clipped, before, after].into_iter().enumerate() {
                    store(vector, found, index * lanes(simd));
                }
                start = end;
            }
            start = first;
            let found = found.chunks_exact(4 * lanes(simd));
            triangle.write(self.output, frame, level, found, #[inline(always)] |found| {
                let end = Knot { level: load(simd, found, 0), clipped: load(simd, found, lanes(simd)) };
                let held = [load(simd, found, 2 * lanes(simd)), load(simd, found, 3 * lanes(simd))];
                let bow = numbers.bow([earlier, start.level, end.level]);
                let sums = clipped_line::sums::<S>([start, end], held, bow, length);
                (earlier, start) = (start.level, end);
                sums
            });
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
        let (mut earlier, mut previous) = (enter(load(simd, earlier, frame)), enter(load(simd, previous, frame)));
        let (level, mut peak) = (load(simd, self.level, frame), splat(simd, 0.0));
        self.plan.route.triangle.write(self.output, frame, level, self.input.ends(), #[inline(always)] |&end| {
            let sample = load(simd, end, frame);
            let three = [earlier, previous, enter(sample)];
            (earlier, previous, peak) = (three[1], three[2], peak.max(sample.abs()));
            sums(three)
        });
        store(peak * load(simd, self.gain, frame), self.peaks, frame);
    }
}
