//! The last ten seconds for the waveform, sample by sample and in summary.

use super::sound::Sound;
use crate::params::amplitude;
use egui::{Rangef, lerp};
use rampdrive_dsp::Settings;
use std::collections::VecDeque;
use std::ops::Range;

pub const SECONDS: f64 = 10.0;
/// At higher rates several frames share a slice, which bounds the memory.
const MOST_SLICES_PER_SECOND: f64 = 50_000.0;
const SLICES_PER_SUMMARY: usize = 64;

/// The extremes of all channels over some time, in ceilings.
#[derive(Clone, Copy)]
pub struct Slice {
    /// The input after drive.
    pub driven: Rangef,
    pub output: Rangef,
    pub clipped_db: f32,
}

impl Slice {
    const EMPTY: Self = Self { driven: Rangef::NOTHING, output: Rangef::NOTHING, clipped_db: 0.0 };

    fn and(self, other: &Self) -> Self {
        let hull = |a: Rangef, b: Rangef| Rangef::new(a.min.min(b.min), a.max.max(b.max));
        Self {
            driven: hull(self.driven, other.driven),
            output: hull(self.output, other.output),
            clipped_db: self.clipped_db.max(other.clipped_db),
        }
    }
}

/// Slices are numbered from the first that was ever added.
#[derive(Default)]
pub struct History {
    pub is_frozen: bool,
    pub slices_per_second: f64,
    slices: VecDeque<Slice>,
    /// One for each whole group of slices.
    summaries: VecDeque<Slice>,
    forgotten: usize,
}

impl History {
    pub fn add(&mut self, sound: &Sound, settings: &Settings) {
        let frames_per_slice = (sound.rate / MOST_SLICES_PER_SECOND).ceil();
        if self.is_frozen {
            return;
        } else if self.slices_per_second != sound.rate / frames_per_slice {
            *self = Self { slices_per_second: sound.rate / frames_per_slice, ..Self::default() };
        }
        let scale = amplitude(-settings.ceiling_db);
        let drive = if settings.bypass { scale } else { scale * amplitude(settings.drive_db) };
        let extremes = |frame: &[f32], gain: f32| {
            let widen = |range: Rangef, x: &f32| {
                Rangef::new(range.min.min(x * gain), range.max.max(x * gain))
            };
            frame.iter().fold(Rangef::NOTHING, widen)
        };
        // A slice that two sounds share becomes two short ones, which is too little to see.
        let (frames, samples) =
            (frames_per_slice as usize, frames_per_slice as usize * sound.channels);
        let pairs = sound.input.chunks(samples).zip(sound.output.chunks(samples));
        for ((input, output), clipped_db) in pairs.zip(sound.clipped_db.chunks(frames)) {
            let (driven, output) = (extremes(input, drive), extremes(output, scale));
            self.push(Slice { driven, output, clipped_db: clipped_db[0] });
        }
    }

    /// One past the newest slice.
    pub fn end(&self) -> usize {
        self.forgotten + self.slices.len()
    }

    /// The extremes from `start` on. A long stretch is rounded to whole summaries, and one
    /// between two slices lies on the line that joins them.
    pub fn over(&self, start: f64, length: f64) -> Slice {
        let start = start - self.forgotten as f64;
        let ends = [start, start + length];
        if length >= SLICES_PER_SUMMARY as f64 {
            let [first, last] =
                ends.map(|end| (end as usize / SLICES_PER_SUMMARY).min(self.summaries.len()));
            return self.summaries.range(first..last).fold(Slice::EMPTY, Slice::and);
        }
        let [first, last] = ends.map(|end| (end.ceil() as usize).min(self.slices.len()));
        let edges = ends.map(|end| self.between(end).unwrap_or(Slice::EMPTY));
        self.slices.range(first..last).chain(&edges).fold(Slice::EMPTY, Slice::and)
    }

    fn between(&self, place: f64) -> Option<Slice> {
        let before = self.slices.get(usize::try_from(place.floor() as i64).ok()?)?;
        let (after, share) = (self.slices.get(place as usize + 1)?, place.fract() as f32);
        let mix = |a: Rangef, b: Rangef| {
            Rangef::new(lerp(a.min..=b.min, share), lerp(a.max..=b.max, share))
        };
        let (driven, output) = (mix(before.driven, after.driven), mix(before.output, after.output));
        Some(Slice { driven, output, ..*before })
    }

    /// The slice in `span` where the driven input is highest.
    pub fn summit(&self, span: Range<usize>) -> Option<usize> {
        let height =
            |number: usize| Some(self.slices.get(number.checked_sub(self.forgotten)?)?.driven.max);
        let heights = span.filter_map(|number| Some((number, height(number)?)));
        heights.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(number, _)| number)
    }

    fn push(&mut self, slice: Slice) {
        self.slices.push_back(slice);
        let count = self.slices.len();
        if count.is_multiple_of(SLICES_PER_SUMMARY) {
            let group = self.slices.range(count - SLICES_PER_SUMMARY..);
            self.summaries.push_back(group.fold(Slice::EMPTY, Slice::and));
            if count as f64 > SECONDS * self.slices_per_second + SLICES_PER_SUMMARY as f64 {
                self.slices.drain(..SLICES_PER_SUMMARY);
                self.summaries.pop_front();
                self.forgotten += SLICES_PER_SUMMARY;
            }
        }
    }
}
