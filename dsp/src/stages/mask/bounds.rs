//! What a window's correction must do, and may do, at each sample.

use crate::context::Context;
use crate::realtime::peaks;
use crate::realtime::simd::*;
use alloc::{boxed::Box, vec};
use core::f32::consts::PI;

/// The recent peak is taken from this long before a sample, to this long after it.
const RECENT_MS: [f64; 2] = [10.0, 0.5];
/// A correction also costs this much more, for each time that the recent peak goes into the highest.
const QUIET_COST: f32 = 0.09;
/// -200 dBFS. With all the bias, a ceiling lies at zero, and even this passes it.
const SILENT: f32 = 1e-10;
/// A sample answers for the wave at these distances from it, in samples.
const BETWEEN: [f32; 3] = [-0.5, -0.25, 0.25];
/// The filter that finds the wave there has this many taps on each side.
const HALF_TAPS: usize = 8;

/// Each array is windowed, scaled to a peak of 1, and filled up with zeros to the FFT's size.
pub struct Bounds {
    pub samples: Box<[f32]>,
    /// A correction of at least this keeps the wave under the upper ceiling.
    pub least: Box<[f32]>,
    /// A correction of at most this keeps it above the lower ceiling.
    pub most: Box<[f32]>,
    /// The correction stays within this, the recent peak, unless `least` or `most` lie beyond it. So
    /// nothing is added ahead of a hit, where nothing would hide it.
    pub leash: Box<[f32]>,
    /// Each round of the solver keeps this share of the correction, to hold it back in quiet places.
    pub kept: Box<[f32]>,
    /// Turned down by this share of itself, the whole window would be within the ceilings.
    pub steady_cut: f32,
    /// The window and the sound on both sides of it are copied here.
    around: Box<[f32]>,
    recent_peaks: Box<[f32]>,
    window: Box<[f32]>,
    filters: [[f32; 2 * HALF_TAPS + 1]; BETWEEN.len()],
    /// It reads this many frames before the window, and this many after it.
    pub margins: [usize; 2],
}

pub fn look_back(context: &Context) -> usize {
    context.frames_in(RECENT_MS[0]).max(HALF_TAPS)
}

pub fn look_ahead(context: &Context) -> usize {
    context.frames_in(RECENT_MS[1]).max(HALF_TAPS)
}

impl Bounds {
    pub fn new(context: &Context, window: &[f32]) -> Self {
        let size = window.len().next_power_of_two();
        let margins = [look_back(context), look_ahead(context)];
        let zeros = |length: usize| Box::<[f32]>::from(vec![0.0; length]);
        let hann_sinc = |distance: f32| {
            let hann = 0.5 + 0.5 * libm::cosf(PI * distance / (HALF_TAPS as f32 + 0.5));
            hann * libm::sinf(PI * distance) / (PI * distance)
        };
        let filter =
            |at: f32| core::array::from_fn(|tap| hann_sinc(tap as f32 - HALF_TAPS as f32 - at));
        Self {
            samples: zeros(size),
            least: zeros(size),
            most: zeros(size),
            leash: zeros(size),
            kept: zeros(size),
            steady_cut: 0.0,
            around: zeros(margins[0] + size + margins[1]),
            recent_peaks: zeros(2 * (margins[0] + margins[1] + MOST_LANES) + size),
            window: (0..size).map(|n| window.get(n).copied().unwrap_or(0.0)).collect(),
            filters: BETWEEN.map(filter),
            margins,
        }
    }

    /// Works out the bounds for a window of `length`, which lies within its margins at the start of
    /// `sound`. Returns the peak that they are scaled by, or `None` if no ceiling is passed.
    #[inline(always)]
    pub fn find<S: Simd>(
        &mut self,
        simd: S,
        sound: &[f32],
        length: usize,
        [low, high]: [f32; 2],
    ) -> Option<f32> {
        let [before, after] = self.margins;
        let sound = &sound[..before + length + after];
        let filtered = &sound[before - HALF_TAPS..before + length + HALF_TAPS];
        if peaks::highest_possible(simd, filtered) <= high.min(-low) {
            return None;
        }
        self.around[..sound.len()].copy_from_slice(sound);
        let [lowest, highest] = self.trace_wave(simd);
        let peak = highest.max(-lowest);
        if low <= lowest && highest <= high || peak < SILENT {
            return None;
        }
        self.find_recent_peaks(simd);

        let cut = |peak: f32, ceiling: f32| (peak - ceiling) / peak.max(SILENT);
        self.steady_cut = cut(highest, high).max(cut(-lowest, -low));

        let scale = peak.recip();
        for n in (0..self.window.len()).step_by(lanes(simd)) {
            let window = load(simd, &self.window, n) * scale;
            let sample = load(simd, &self.around, before + n);
            let least = need(sample, load(simd, &self.least, n), high);
            let most = -need(-sample, -load(simd, &self.most, n), -low);
            // A wave can pass both ceilings around one sample, and then they share the excess.
            let middle = (least + most) * 0.5;
            let (least, most) = (least.min(middle) * window, most.max(middle) * window);
            let leash = load(simd, &self.recent_peaks, n) * window;
            store(least.max((-leash).min(most)), &mut self.least, n);
            store(most.min(leash.max(least)), &mut self.most, n);
            store(leash, &mut self.leash, n);
            let recent = limit(leash, splat(simd, 1e-3), splat(simd, 1.0));
            store(recent / recent.mul_add(1.0 - QUIET_COST, QUIET_COST), &mut self.kept, n);
            store(sample * window, &mut self.samples, n);
        }
        Some(peak)
    }

    /// Puts the highest that the wave gets around each sample in `least`, and the lowest in `most`.
    /// Returns the lowest and the highest of the whole window.
    #[inline(always)]
    fn trace_wave<S: Simd>(&mut self, simd: S) -> [f32; 2] {
        let zero = splat(simd, 0.0);
        let (mut lowest, mut highest) = (zero, zero);
        for n in (0..self.window.len()).step_by(lanes(simd)) {
            let near =
                &self.around[self.margins[0] - HALF_TAPS + n..][..2 * HALF_TAPS + lanes(simd)];
            let mut points = [zero; BETWEEN.len()];
            for tap in 0..=2 * HALF_TAPS {
                let sample = load(simd, near, tap);
                for (point, filter) in points.iter_mut().zip(&self.filters) {
                    *point = sample.mul_add(filter[tap], *point);
                }
            }
            let ([a, b, c], on) = (points, load(simd, near, HALF_TAPS));
            let (low, high) = (on.min(a).min(b.min(c)), on.max(a).max(b.max(c)));
            store(high, &mut self.least, n);
            store(low, &mut self.most, n);
            let is_inside = load(simd, &self.window, n).simd_gt(0.0);
            lowest = lowest.min(is_inside.select(low, zero));
            highest = highest.max(is_inside.select(high, zero));
        }
        [lowest.reduce_min(), highest.reduce_max()]
    }

    /// A sliding maximum, whose span doubles with each pass.
    #[inline(always)]
    fn find_recent_peaks<S: Simd>(&mut self, simd: S) {
        let peaks = &mut self.recent_peaks;
        peaks.iter_mut().zip(&self.around).for_each(|(peak, sample)| *peak = sample.abs());
        let (mut span, wanted) = (1, self.margins[0] + 1 + self.margins[1]);
        while span < wanted {
            let step = span.min(wanted - span);
            span += step;
            for n in (0..self.window.len() + wanted - span).step_by(lanes(simd)) {
                store(load(simd, peaks, n).max(load(simd, peaks, n + step)), peaks, n);
            }
        }
    }
}

/// What must come off a `sample` to bring the `crest` beside it down to `ceiling`. A correction
/// mostly follows the wave, so a sample that is lower than its crest needs less.
#[inline(always)]
fn need<S: Simd, V: Vector<S>>(sample: V, crest: V, ceiling: f32) -> V {
    let excess = crest - ceiling;
    excess.min(excess.max(0.0) * sample.max(0.0) / crest.max(SILENT))
}
