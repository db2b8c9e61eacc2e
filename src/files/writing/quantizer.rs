//! Samples to integers, with dither that stays under the ceiling.

use crate::files::spec::Depth;

/// Deeper formats have their rounding error below -140 dBFS.
const MOST_DITHERED_BITS: u32 = 16;

/// How samples become integers, if the format has those.
#[derive(Clone, Copy)]
pub struct Rounding {
    /// The level that no sample may pass.
    pub ceiling: f64,
    pub dither: bool,
}

pub struct Quantizer {
    full_scale: f64,
    lowest: f64,
    highest: f64,
    dither: Option<fastrand::Rng>,
    /// How many samples were beyond full scale, and the largest of them.
    clipped: u64,
    peak: f64,
    integers: Vec<i32>,
}

impl Quantizer {
    /// `None` if the format has floats.
    pub fn new(depth: Depth, Rounding { ceiling, dither }: Rounding) -> Option<Self> {
        let Depth::Integer(bits) = depth else { return None };
        let full_scale = (1_u64 << (bits - 1)) as f64;
        let limit = (ceiling.min(1.0) * full_scale).floor();
        Some(Self {
            full_scale,
            lowest: -limit,
            highest: limit.min(full_scale - 1.0),
            // Seeded, so that the same render gives the same file.
            dither: (dither && bits <= MOST_DITHERED_BITS).then(|| fastrand::Rng::with_seed(1)),
            clipped: 0,
            peak: 0.0,
            integers: Vec::new(),
        })
    }

    /// Returns the integers. `samples` become what those stand for.
    pub fn quantize(&mut self, samples: &mut [f64]) -> &[i32] {
        let Self { full_scale, lowest, highest, .. } = *self;
        for over in samples.iter().map(|sample| sample.abs()).filter(|&level| level > 1.0) {
            (self.clipped, self.peak) = (self.clipped + 1, self.peak.max(over));
        }
        // Silence and an untouched input need no rounding, and so no dither.
        let is_exact =
            |sample: &f64| f64::from((sample * full_scale) as i32) == sample * full_scale;
        if let Some(random) = &mut self.dither
            && !samples.iter().all(is_exact)
        {
            let step = 1.0 / full_scale;
            samples.iter_mut().for_each(|sample| *sample += (random.f64() - random.f64()) * step);
        }

        // `round` is a library call on x86-64, where adding nearly a half and cutting off is not.
        let (half, step) = (0.5_f64.next_down(), 1.0 / full_scale);
        self.integers.resize(samples.len(), 0);
        for (sample, integer) in samples.iter_mut().zip(&mut self.integers) {
            let steps = (*sample * full_scale).clamp(lowest, highest);
            *integer = (steps + half.copysign(steps)) as i32;
            *sample = f64::from(*integer) * step;
        }
        &self.integers
    }

    /// Says what was clipped, if anything was.
    pub fn warning(&self) -> Option<String> {
        let (count, peak_db) = (self.clipped, 20.0 * self.peak.log10());
        (count > 0).then(|| {
            format!(
                "{count} samples clipped in the integer format, at up to {peak_db:+.2} dBFS; \
                 lower the level, turn the guard on or write f32"
            )
        })
    }
}
