//! The loudness of input and output, and the output's true peak.

use super::sound::Sound;
use crate::analysis::loudness;
use ebur128::{EbuR128, Error, Mode};

/// BS.1770's gate. What is quieter reads as nothing.
const FLOOR_LUFS: f64 = -70.0;
/// The true-peak filter rings for this long at a cut, which would read as an over.
const RINGING_FRAMES: usize = 32;

/// In LUFS, of input and output.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Readings {
    pub momentary: [Option<f32>; 2],
    pub short_term: [Option<f32>; 2],
    pub integrated: [Option<f32>; 2],
}

#[derive(Default)]
pub struct Loudness {
    pub readings: Readings,
    /// Whether the integrated figures have missed some of the sound.
    pub has_gap: bool,
    meters: Option<[EbuR128; 2]>,
    /// The meters' sums take long, so they are read once for each of their 100 ms steps.
    frames_unread: usize,
    frames_since_cut: usize,
}

impl Loudness {
    /// Returns the output's true peak.
    pub fn add(&mut self, sound: &Sound) -> Option<f32> {
        let Sound { rate, channels, .. } = *sound;
        let fits = |[meter, _]: &[EbuR128; 2]| {
            (f64::from(meter.rate()), meter.channels() as usize) == (rate.round(), channels)
        };
        if !self.meters.as_ref().is_some_and(fits) {
            let meter = |mode| loudness::meter(rate, channels, mode | Mode::S | Mode::I);
            let meters = [meter(Mode::empty())?, meter(Mode::TRUE_PEAK)?];
            *self = Self { meters: Some(meters), has_gap: self.has_gap, ..Self::default() };
        }
        let meters = self.meters.as_mut()?;
        meters[0].add_frames_f32(&sound.input).ok()?;
        let ringing = RINGING_FRAMES.saturating_sub(self.frames_since_cut).min(sound.frames());
        let (after_cut, rest) = sound.output.split_at(ringing * channels);
        meters[1].add_frames_f32(after_cut).ok()?;
        meters[1].add_frames_f32(rest).ok()?;
        self.frames_since_cut += sound.frames();
        let peaks = (0..channels as u32).flat_map(|channel| meters[1].prev_true_peak(channel));
        let peak = peaks.fold(0.0, f64::max) as f32;

        self.frames_unread += sound.frames();
        if self.frames_unread as f64 >= rate / 10.0 {
            self.read();
        }
        (!rest.is_empty()).then_some(peak)
    }

    /// The next sound does not follow on from the last.
    pub fn mark_gap(&mut self) {
        (self.has_gap, self.frames_since_cut) = (true, 0);
    }

    /// For when no sound comes: a host that has stopped sends no silence either.
    pub fn pause(&mut self) {
        if self.frames_unread > 0 {
            self.read();
        }
        self.readings = Readings { integrated: self.readings.integrated, ..Readings::default() };
    }

    /// Whether it shows anything that [`pause`](Self::pause) would clear.
    pub fn is_live(&self) -> bool {
        self.frames_unread > 0 || self.readings.short_term != [None; 2]
    }

    fn read(&mut self) {
        let Some(meters) = &self.meters else { return };
        let read = |figure: fn(&EbuR128) -> Result<f64, Error>| {
            let audible = |meter| figure(meter).ok().filter(|&lufs| lufs > FLOOR_LUFS);
            meters.each_ref().map(|meter| audible(meter).map(|lufs| lufs as f32))
        };
        self.readings = Readings {
            momentary: read(EbuR128::loudness_momentary),
            short_term: read(EbuR128::loudness_shortterm),
            integrated: read(EbuR128::loudness_global),
        };
        self.frames_unread = 0;
    }
}
