//! Several signals through the interpolator and a curve in one loop, so that only their sum is
//! stored. At the top rate a store costs more than the hard curve does.

use super::numbers::Float;
use super::route::Route;
use super::rows::{Row, delayed};
use super::top::Step;
use crate::interpolator::segment::Segment;
use crate::realtime::simd::{Floats, Simd, SimdBase, SimdFloat};

/// With x as `rows` times `gain`, it adds `wet * curve(x) + dry * x` to the sum.
#[derive(Clone, Copy)]
pub struct Strand<'a, S: Simd> {
    pub rows: &'a [Row],
    pub gain: Floats<S>,
    pub wet: Floats<S>,
    pub dry: Floats<S>,
}

/// Fills `steps` from the vector at `frame` of `strands`. Returns each frame's peak at the curve.
#[inline(always)]
pub fn sum<S: Simd, const COUNT: usize>(
    simd: S,
    route: &Route,
    strands: [Strand<S>; COUNT],
    frame: usize,
    curve: impl Fn(Floats<S>) -> Floats<S>,
    steps: &mut [Step],
) -> Floats<S> {
    let (numbers, zero) = (Float::new(route.factor), Floats::splat(simd, 0.0));
    let (level, mut peak) = (Segment { accumulator: zero, held: zero }, zero);
    let mut starts = [zero; COUNT];
    for (start, strand) in starts.iter_mut().zip(&strands) {
        *start = delayed(simd, &strand.rows[..route.front], frame, 0, route.lag + 1) * strand.gain;
    }
    for (phase, steps) in steps.chunks_mut(route.factor).enumerate() {
        // The dry parts are straight lines, so they add up to one.
        let (mut segments, mut dry) = ([level; COUNT], level);
        for index in 0..COUNT {
            let strand = strands[index];
            let end =
                delayed(simd, &strand.rows[..route.front], frame, phase, route.lag) * strand.gain;
            let segment = numbers.segment(starts[index], end);
            dry.accumulator = segment.accumulator.mul_add(strand.dry, dry.accumulator);
            dry.held = segment.held.mul_add(strand.dry, dry.held);
            (segments[index], starts[index], peak) = (segment, end, peak.max(end.abs()));
        }
        for step in steps {
            let mut sum = dry.step();
            for index in 0..COUNT {
                sum = curve(segments[index].step()).mul_add(strands[index].wet, sum);
            }
            step.set(sum);
        }
    }
    peak
}
