//! Finds the Output at which a stretch of sound comes out as loud as it went in.

use super::{loudness, search};
use ebur128::Mode;
use rampdrive_dsp::{Engine, Settings};

pub struct Excerpt {
    pub rate: f64,
    pub channels: usize,
    pub interleaved: Vec<f32>,
}

pub struct Matched {
    pub output_db: f32,
    /// Above zero if the result is still too loud.
    pub miss_lu: f32,
}

impl Excerpt {
    /// `None` if it or its result is too quiet to have a loudness, or `is_wanted` says no.
    ///
    /// Each trial is a render, since the guard may take back what Output adds.
    pub fn match_output(
        &self,
        mut settings: Settings,
        is_wanted: &dyn Fn() -> bool,
    ) -> Option<Matched> {
        let target = self.lufs(&self.interleaved)?;
        let mut miss_at = |output_db| {
            settings.output_db = output_db;
            let mut engine =
                Engine::new(self.rate, self.channels, &settings).ok().filter(|_| is_wanted())?;
            let (mut result, delay) = (self.interleaved.clone(), engine.latency() * self.channels);
            result.resize(result.len() + delay, 0.0);
            engine.process_interleaved(&mut result);
            Some(self.lufs(&result[delay..])? - target)
        };
        let (best, _) =
            search::nearest(Settings::OUTPUT_DB, 0.0, |db| miss_at(db).ok_or(())).ok()?;
        Some(Matched { output_db: best.db as f32, miss_lu: best.miss_lu as f32 })
    }

    fn lufs(&self, interleaved: &[f32]) -> Option<f64> {
        let mut meter = loudness::meter(self.rate, self.channels, Mode::I)?;
        meter.add_frames_f32(interleaved).ok()?;
        meter.loudness_global().ok().filter(|lufs| lufs.is_finite())
    }
}
