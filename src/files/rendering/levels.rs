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
        Levels { peak_db, true_peak_db, loudness_lufs: self.loudness.lufs() }
    }
}
