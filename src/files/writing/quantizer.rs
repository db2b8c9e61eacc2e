//! Samples to integers, with dither that stays under the ceiling.

/// Deeper formats have their rounding error below -140 dBFS.
const MOST_DITHERED_BITS: u32 = 16;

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
    /// No integer will stand for more than `ceiling`.
    pub fn new(bits: u32, ceiling: f64, dither: bool) -> Self {
        let full_scale = (1_u64 << (bits - 1)) as f64;
        let limit = (ceiling.min(1.0) * full_scale).floor();
        Self {
            full_scale,
            lowest: -limit,
            highest: limit.min(full_scale - 1.0),
            // Seeded, so that the same render gives the same file.
            dither: (dither && bits <= MOST_DITHERED_BITS).then(|| fastrand::Rng::with_seed(1)),
            clipped: 0,
            peak: 0.0,
            integers: Vec::new(),
        }
    }

    pub fn quantize(&mut self, samples: &[f64]) -> &[i32] {
        // Silence and an untouched input need no rounding, and so no dither.
        let is_exact = samples.iter().all(|sample| (sample * self.full_scale).fract() == 0.0);
        let mut dither = self.dither.as_mut().filter(|_| !is_exact);
        self.integers.clear();
        self.integers.extend(samples.iter().map(|&sample| {
            self.clipped += u64::from(sample.abs() > 1.0);
            self.peak = self.peak.max(sample.abs());
            let triangular = dither.as_mut().map_or(0.0, |random| random.f64() - random.f64());
            (sample * self.full_scale + triangular).round().clamp(self.lowest, self.highest) as i32
        }));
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
