//! Finds the Output at which a stretch of sound comes out as loud as it went in.

use super::loudness;
use ebur128::Mode;
use rampdrive_dsp::{Engine, Settings};

const AIM_LU: f32 = 0.03;
const MOST_TRIALS: usize = 12;
/// Where the guard holds the level, Output does next to nothing.
const LEAST_SLOPE: f32 = 0.1;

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
        let plane = |channel| {
            self.interleaved.iter().skip(channel).step_by(self.channels).copied().collect()
        };
        let input: Vec<Vec<f32>> = (0..self.channels).map(plane).collect();
        let target = self.lufs(&input, 0)?;
        let (lowest, highest) = Settings::OUTPUT_DB.into_inner();

        settings.output_db = 0.0;
        let mut last: Option<Matched> = None;
        for _ in 0..MOST_TRIALS {
            let mut engine =
                Engine::new(self.rate, self.channels, &settings).ok().filter(|_| is_wanted())?;
            let mut result = input.clone();
            result.iter_mut().for_each(|plane| plane.resize(plane.len() + engine.latency(), 0.0));
            engine.process(&mut result.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());

            let (output_db, miss_lu) =
                (settings.output_db, self.lufs(&result, engine.latency())? - target);
            let slope =
                last.map_or(1.0, |last| (miss_lu - last.miss_lu) / (output_db - last.output_db));
            let next = (output_db - miss_lu / slope.max(LEAST_SLOPE)).clamp(lowest, highest);
            last = Some(Matched { output_db, miss_lu });
            settings.output_db = (next * 100.0).round() / 100.0;
            if miss_lu.abs() <= AIM_LU || settings.output_db == output_db {
                break;
            }
        }
        last
    }

    fn lufs(&self, planes: &[Vec<f32>], first_frame: usize) -> Option<f32> {
        let mut meter = loudness::meter(self.rate, self.channels, Mode::I)?;
        let planes: Vec<&[f32]> = planes.iter().map(|plane| &plane[first_frame..]).collect();
        meter.add_frames_planar_f32(&planes).ok()?;
        meter.loudness_global().ok().filter(|lufs| lufs.is_finite()).map(|lufs| lufs as f32)
    }
}
