//! Peak, true peak and loudness of a whole file.

use super::loudness::LoudnessMeter;
use super::peaks::PeakMeter;
use crate::files::spec::Spec;

/// Each is minus infinity when there is nothing to measure.
#[derive(Clone, Copy)]
pub struct Levels {
    pub peak_db: f64,
    pub true_peak_db: f64,
    pub loudness_lufs: f64,
    /// `None` if there is nothing to measure.
    pub loudness_range_lu: Option<f64>,
}

impl Levels {
    /// The levels as a sentence gives them, each from all of `stages` in turn.
    pub fn describe(stages: &[Self]) -> String {
        let each = |level: fn(&Self) -> f64| {
            let text = |levels: &Self| match level(levels) {
                db if db.is_finite() => format!("{:.1}", (db * 10.0).round() / 10.0 + 0.0),
                _ => "-inf".into(),
            };
            stages.iter().map(text).collect::<Vec<_>>().join(" -> ")
        };
        format!(
            "peak {} dBFS, true peak {} dBTP, loudness {} LUFS",
            each(|levels| levels.peak_db),
            each(|levels| levels.true_peak_db),
            each(|levels| levels.loudness_lufs),
        )
    }
}

pub struct LevelMeter {
    peaks: PeakMeter,
    loudness: LoudnessMeter,
}

impl LevelMeter {
    pub fn new(spec: &Spec) -> Self {
        Self { peaks: PeakMeter::new(spec.channels), loudness: LoudnessMeter::new(spec) }
    }

    pub fn add(&mut self, interleaved: &[f64]) {
        self.peaks.add(interleaved);
        self.loudness.add(interleaved);
    }

    pub fn finish(&mut self) -> Levels {
        self.peaks.ring_out();
        let [peak_db, true_peak_db] =
            [self.peaks.peak, self.peaks.true_peak].map(|peak| 20.0 * f64::from(peak).log10());
        let (loudness_lufs, loudness_range_lu) = (self.loudness.lufs(), self.loudness.range_lu());
        Levels { peak_db, true_peak_db, loudness_lufs, loudness_range_lu }
    }
}
