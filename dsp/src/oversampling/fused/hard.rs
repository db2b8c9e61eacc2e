//! The fused loop for the hard curve, which takes each segment in closed form.

use super::Pass;
use super::clipped_line::{self, Knot};
use crate::oversampling::numbers::Numbers;
use crate::oversampling::top::Room;
use crate::realtime::Block;
use crate::realtime::simd::*;

/// For each segment this many vectors are noted: its end, clipped and not, and its held steps.
const NOTES: usize = 4;

impl Pass<'_> {
    /// Clips at ±1, moved along by `bias`. L is more than [`MOST_STEPS`](super::MOST_STEPS).
    #[inline(always)]
    pub fn clip<S: Simd>(
        mut self,
        simd: S,
        numbers: impl Numbers<S>,
        bias: &Block,
        room: &mut Room,
    ) {
        const { assert!(NOTES <= super::MOST_STEPS) };
        let notes = room.steps(self.plan.route, lanes(simd));
        for frame in vector_starts(simd, self.plan.frames) {
            let (gain, bias) = (load(simd, self.gain, frame), load(simd, bias, frame));
            let mut peak = splat(simd, 0.0);
            for &end in self.input.ends() {
                peak = peak.max(load(simd, end, frame).abs());
            }
            store(peak * gain, self.peaks, frame);

            // Fixed point reaches furthest on the negative side.
            let peak = peak.max(load(simd, self.input.start(), frame).abs());
            if numbers.level(-peak, gain).simd_ge(bias.abs() - 1.0).all_true() {
                self.pass_unclipped(simd, &numbers, frame);
            } else {
                self.clip_vector(simd, &numbers, [-bias - 1.0, -bias + 1.0], frame, notes);
            }
        }
    }

    /// Most of a mix stays within the bounds, even between the peaks that are clipped.
    #[inline(always)]
    fn pass_unclipped<S: Simd>(&mut self, simd: S, numbers: &impl Numbers<S>, frame: usize) {
        let (route, gain) = (self.plan.route, load(simd, self.gain, frame));
        let mut start = numbers.level(load(simd, self.input.start(), frame), gain);
        let level = load(simd, self.level, frame);
        route.triangle.write(
            self.output,
            frame,
            level,
            self.input.ends(),
            #[inline(always)]
            |&end| {
                let end = numbers.level(load(simd, end, frame), gain);
                let start = core::mem::replace(&mut start, end);
                clipped_line::unclipped_sums::<S>(start, end, route.factor as f32)
            },
        );
    }

    /// As one loop, this would be so long a chain that few segments could be under way at once.
    #[inline(always)]
    fn clip_vector<S: Simd>(
        &mut self,
        simd: S,
        numbers: &impl Numbers<S>,
        bounds: [Floats<S>; 2],
        frame: usize,
        notes: &mut [f32],
    ) {
        let (route, gain) = (self.plan.route, load(simd, self.gain, frame));
        let (length, lanes) = (route.factor as f32, lanes(simd));
        let first = Knot::new(numbers.level(load(simd, self.input.start(), frame), gain), bounds);
        let mut start = first;
        for (notes, &end) in notes.chunks_exact_mut(NOTES * lanes).zip(self.input.ends()) {
            let end = Knot::new(numbers.level(load(simd, end, frame), gain), bounds);
            let [before, after] = clipped_line::held_steps(start, end, length);
            for (index, note) in [end.level, end.clipped, before, after].into_iter().enumerate() {
                store(note, notes, index * lanes);
            }
            start = end;
        }

        let mut earlier = numbers.level(load(simd, self.input.earlier, frame), gain);
        let (mut start, level) = (first, load(simd, self.level, frame));
        route.triangle.write(
            self.output,
            frame,
            level,
            notes.chunks_exact(NOTES * lanes),
            #[inline(always)]
            |notes| {
                let end = Knot { level: load(simd, notes, 0), clipped: load(simd, notes, lanes) };
                let held = [load(simd, notes, 2 * lanes), load(simd, notes, 3 * lanes)];
                let bow = numbers.bow([earlier, start.level, end.level]);
                earlier = start.level;
                clipped_line::sums::<S>(
                    [core::mem::replace(&mut start, end), end],
                    held,
                    bow,
                    length,
                )
            },
        );
    }
}
