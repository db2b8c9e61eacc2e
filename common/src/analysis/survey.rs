//! What was played, in bounded memory, to tell how loud any settings would make all of it.
//!
//! It knows the loudness of every block of the input, but keeps the sound of only some. Those show
//! how much settings add to a block of a given loudness, and that is then added to all of them.

use super::loudness::{BLOCK_STEPS, STEPS_PER_SECOND, Tally, integrated_lufs, is_audible, lufs};
use super::reaching::Programme;
use super::trial::{Step, mean, try_out};
use anyhow::Result;
use rampdrive_dsp::Settings;
use std::collections::BTreeMap;

/// That is 51 s, and 20 MB in stereo at 48 kHz.
const MOST_PIECES: usize = 128;
/// With many channels at a high rate, fewer pieces are kept, in 48 MB.
const MOST_SAMPLES: usize = 12_000_000;

/// A clone shares the sound.
#[derive(Clone)]
pub struct Survey {
    tally: Tally,
    /// In the order of playing.
    pieces: Vec<Piece>,
    growing: Vec<Step>,
    pieces_heard: usize,
    random: fastrand::Rng,
}

/// The steps of one block.
#[derive(Clone)]
struct Piece {
    number: usize,
    steps: Vec<Step>,
    /// The piece with the least goes first. It is drawn by lot, and loud pieces have better odds.
    priority: f64,
}

impl Default for Survey {
    fn default() -> Self {
        Self {
            tally: Tally::default(),
            pieces: Vec::new(),
            growing: Vec::new(),
            pieces_heard: 0,
            random: fastrand::Rng::with_seed(1),
        }
    }
}

impl Survey {
    /// All steps must have one rate and channel count.
    pub fn add(&mut self, step: &Step) {
        self.tally.add(step.power);
        self.growing.push(step.clone());
        if self.growing.len() < BLOCK_STEPS {
            return;
        }
        let steps = std::mem::take(&mut self.growing);
        let power: f64 = steps.iter().map(|step| step.power).sum();
        let priority = power.powf(0.25) / (1.0 - self.random.f64());
        self.pieces.push(Piece { number: self.pieces_heard, steps, priority });
        self.pieces_heard += 1;

        let room = MOST_PIECES.min(MOST_SAMPLES / (BLOCK_STEPS * step.interleaved.len()));
        if self.pieces.len() > room.max(1) {
            let least = self.pieces.iter().map(|piece| piece.priority).fold(f64::MAX, f64::min);
            self.pieces.retain(|piece| piece.priority > least);
        }
    }

    pub fn has_loudness(&self) -> bool {
        self.tally.blocks().next().is_some()
    }

    /// For each LU of the input's loudness, that loudness and the gain in power. Quietest first.
    fn gains_by_loudness(&self, powers: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let mut groups = BTreeMap::<i32, Vec<[f64; 2]>>::new();
        for (start, steps) in powers.windows(BLOCK_STEPS).enumerate() {
            let [first, last] =
                [start, start + BLOCK_STEPS - 1].map(|step| self.pieces[step / BLOCK_STEPS].number);
            let block = mean(steps);
            if last - first <= 1 && is_audible(block[0]) {
                groups.entry(lufs(block[0]).round() as i32).or_default().push(block);
            }
        }
        let means = groups.values().map(|blocks| mean(blocks));
        means.map(|[input, output]| [lufs(input), output / input]).collect()
    }
}

impl Programme for Survey {
    fn name(&self) -> String {
        let seconds = self.pieces_heard * BLOCK_STEPS / STEPS_PER_SECOND;
        format!("the {seconds} s played")
    }

    fn lufs_with(&self, settings: &Settings, go_on: &dyn Fn(f32) -> bool) -> Result<Option<f64>> {
        let steps = Vec::from_iter(self.pieces.iter().flat_map(|piece| piece.steps.clone()));
        let Some(powers) = try_out(&steps, settings, go_on) else { return Ok(None) };
        let gains = self.gains_by_loudness(&powers);
        let after = |(power, count): (f64, f64)| (power * gain_at(&gains, lufs(power)), count);
        Ok(integrated_lufs(self.tally.blocks().map(after)))
    }
}

/// On the line between the two nearest, and level past the ends.
fn gain_at(gains: &[[f64; 2]], loudness: f64) -> f64 {
    let (below, above) = gains.split_at(gains.partition_point(|gain| gain[0] < loudness));
    match (below.last(), above.first()) {
        (Some(&[from, low]), Some(&[to, high])) => {
            low * (high / low).powf((loudness - from) / (to - from))
        }
        (Some(end), None) | (None, Some(end)) => end[1],
        (None, None) => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::loudness::StepMeter;
    use ebur128::{EbuR128, Mode};
    use rampdrive_dsp::{Curve, Engine, Front};

    const RATE: usize = 8_000;

    /// Four minutes in sections that differ in level, in tempo and in how far the hits stand out.
    fn song() -> Vec<f32> {
        let (mut random, mut samples) = (fastrand::Rng::with_seed(2), Vec::new());
        for _ in 0..16 {
            let level = 10_f32.powf(-1.2 * random.f32());
            let (bed, beat) = (0.3 * random.f32(), random.usize(RATE / 4..RATE));
            let mut hit = 0.0;
            samples.extend((0..15 * RATE).map(|frame| {
                hit = if frame % beat == 0 { 0.5 + 0.5 * random.f32() } else { 0.998 * hit };
                level * (hit * (0.07 * frame as f32).sin() + bed * (random.f32() - 0.5))
            }));
        }
        samples
    }

    #[test]
    fn a_fifth_of_a_song_tells_the_loudness_of_all_of_it() {
        let (song, mut survey) = (song(), Survey::default());
        let powers = StepMeter::new(RATE as f64, 1).unwrap().add(&song);
        for (samples, power) in song.chunks(RATE / 10).zip(powers) {
            survey.add(&Step {
                rate: RATE as f64,
                channels: 1,
                interleaved: samples.into(),
                power,
            });
        }
        assert_eq!((survey.pieces.len(), &*survey.name()), (MOST_PIECES, "the 240 s played"));

        let mut settings = Settings::default();
        (settings.curve, settings.front, settings.factor) = (Curve::Hard, Front::X2, 1);
        for drive_db in [4.0, 12.0, 24.0] {
            settings.drive_db = drive_db;
            let mut output = song.clone();
            Engine::new(RATE as f64, 1, &settings).unwrap().process(&mut [&mut output]);
            let mut meter = EbuR128::new(1, RATE as u32, Mode::I).unwrap();
            meter.add_frames_f32(&output).unwrap();
            let miss = survey.lufs_with(&settings, &|_| true).unwrap().unwrap()
                - meter.loudness_global().unwrap();
            println!("Drive {drive_db}: off by {miss:.3} LU");
            assert!(miss.abs() < 0.15);
        }
    }
}
