//! Peak, true peak and loudness of a whole file, after ITU-R BS.1770.

use crate::files::spec::Spec;
use anyhow::Result;
use ebur128::{Channel, EbuR128, Mode};

/// Below this the loudness filter's treble shelf does not fit in the band.
const LEAST_LOUDNESS_RATE: u32 = 8_000;

/// Each is minus infinity when there is nothing to measure.
#[derive(Clone, Copy)]
pub struct Levels {
    pub peak_db: f64,
    pub true_peak_db: f64,
    pub loudness_lufs: f64,
}

pub struct LevelMeter(EbuR128);

impl LevelMeter {
    pub fn new(spec: &Spec) -> Result<Self> {
        // The histogram keeps memory the same at any length.
        let mode = Mode::I | Mode::TRUE_PEAK | Mode::HISTOGRAM;
        let mut meter = EbuR128::new(spec.channels as u32, spec.rate, mode)?;
        let speakers = spec.speakers.unwrap_or(if spec.channels == 6 { 0x3f } else { 0 });
        let has_sides = speakers & 0x600 != 0;
        let mut positions = (0..32).filter(|bit| speakers >> bit & 1 == 1);
        for channel in 0..spec.channels as u32 {
            // Only the weight matters: none for the subwoofer, and more at the sides.
            let role = match positions.next() {
                _ if spec.rate < LEAST_LOUDNESS_RATE => Channel::Unused,
                Some(3) => Channel::Unused,
                Some(4 | 5) if !has_sides => Channel::LeftSurround,
                Some(9 | 10) => Channel::LeftSurround,
                _ => Channel::Center,
            };
            meter.set_channel(channel, role)?;
        }
        Ok(Self(meter))
    }

    pub fn add(&mut self, interleaved: &[f64]) -> Result<()> {
        Ok(self.0.add_frames_f64(interleaved)?)
    }

    pub fn levels(&self) -> Result<Levels> {
        let largest_db = |peak: fn(&EbuR128, u32) -> Result<f64, ebur128::Error>| {
            let peaks = (0..self.0.channels()).flat_map(|channel| peak(&self.0, channel));
            20.0 * peaks.fold(0.0, f64::max).log10()
        };
        Ok(Levels {
            peak_db: largest_db(EbuR128::sample_peak),
            true_peak_db: largest_db(EbuR128::true_peak),
            loudness_lufs: self.0.loudness_global()?,
        })
    }
}
