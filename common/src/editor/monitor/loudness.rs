//! The loudness of input and output since the last reset.

use super::steps::Played;
use super::timeline::{Point, Timeline};
use crate::analysis::loudness::{BLOCK_STEPS, SHORT_TERM_STEPS, Tally, Window, is_audible, lufs};
use crate::analysis::survey::Survey;
use crate::params::decibels;

/// Each is of input and output, in LUFS or LU.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Readings {
    pub momentary: [Option<f32>; 2],
    pub short_term: [Option<f32>; 2],
    pub integrated: [Option<f32>; 2],
    pub range: [Option<f32>; 2],
    pub peak_to_loudness: [Option<f32>; 2],
}

#[derive(Default)]
pub struct Loudness {
    pub readings: Readings,
    /// Whether the figures have missed some of the sound.
    pub has_gap: bool,
    /// Whether they hold sound from before a change made by hand.
    pub is_mixed: bool,
    pub timeline: Timeline,
    pub survey: Survey,
    live: [Window; 2],
    tallies: [Tally; 2],
    true_peaks: [f32; 2],
    /// Silence counts only once sound follows it. If it lasts, the music has stopped.
    silent_steps: Vec<Played>,
}

impl Loudness {
    /// `true_peaks` are of input and output.
    pub fn add(&mut self, steps: &[Played], true_peaks: [f32; 2]) {
        self.true_peaks = [0, 1].map(|index| self.true_peaks[index].max(true_peaks[index]));
        for played in steps {
            let powers = [played.step.power, played.output_power];
            self.live.iter_mut().zip(powers).for_each(|(window, power)| window.add(power));
            if powers.into_iter().any(is_audible) {
                let pause = std::mem::take(&mut self.silent_steps);
                if pause.len() < SHORT_TERM_STEPS && !self.timeline.points().is_empty() {
                    pause.iter().for_each(|silent| self.count(silent));
                }
                self.count(played);
            } else if self.silent_steps.len() < SHORT_TERM_STEPS {
                self.silent_steps.push(played.clone());
            }
        }
        if !steps.is_empty() {
            self.read();
        }
    }

    pub fn mark_edit(&mut self) {
        self.is_mixed |= self.readings.integrated[1].is_some();
        self.timeline.mark_edit();
    }

    /// For when no sound comes: a host that has stopped sends no silence either.
    pub fn pause(&mut self) {
        self.live = Default::default();
        (self.readings.momentary, self.readings.short_term) = Default::default();
    }

    /// Whether it shows anything that [`pause`](Self::pause) would clear.
    pub fn is_live(&self) -> bool {
        self.readings.short_term != [None; 2]
    }

    fn count(&mut self, played: &Played) {
        self.tallies[0].add(played.step.power);
        self.tallies[1].add(played.output_power);
        self.survey.add(&played.step);
        let short_term = |tally: &Tally| lufs(tally.window.mean(SHORT_TERM_STEPS)) as f32;
        self.timeline.add(Point {
            short_term: self.tallies.each_ref().map(short_term),
            clipped_db: played.clipped_db,
            is_edited: false,
        });
    }

    fn read(&mut self) {
        let live = |steps: usize| {
            let powers = self.live.each_ref().map(|window| window.mean(steps));
            powers.map(|power| is_audible(power).then(|| lufs(power) as f32))
        };
        let whole = |figure: fn(&Tally) -> Option<f64>| {
            self.tallies.each_ref().map(|tally| figure(tally).map(|value| value as f32))
        };
        let integrated = whole(Tally::integrated_lufs);
        self.readings = Readings {
            momentary: live(BLOCK_STEPS),
            short_term: live(SHORT_TERM_STEPS),
            integrated,
            range: whole(Tally::range_lu),
            peak_to_loudness: [0, 1]
                .map(|index| Some(decibels(self.true_peaks[index]) - integrated[index]?)),
        };
    }
}
