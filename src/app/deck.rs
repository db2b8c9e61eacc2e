//! What is being played, and where in it: a file or a built-in sound. Not for the audio thread.

use super::frame::{Frame, SILENCE};
use super::resampler::Resampler;
use super::signals::Signal;
use crate::files::{Reader, Speaker, Spec, is_standard_stream};
use anyhow::{Result, ensure};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const RESAMPLER_TAPS: usize = 256;
const DECLICK_SECONDS: f32 = 0.003;

#[derive(Clone, Default)]
pub struct SharedDeck(Arc<Mutex<Deck>>);

impl SharedDeck {
    pub fn lock(&self) -> MutexGuard<'_, Deck> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub struct Deck {
    /// `None` plays the file.
    signal: Option<Signal>,
    signal_seconds: f64,
    file: Option<FileTrack>,
    is_new_source: bool,
    is_playing: bool,
    pub is_looping: bool,
    /// Why the file stopped early.
    pub failure: Option<anyhow::Error>,
    pub warnings: Vec<String>,
    /// At a jump, the step from the last frame is added to the sound and left to fade.
    has_jumped: bool,
    last: Frame,
    step: Frame,
}

impl Deck {
    /// Plays a file from its start. If it cannot be read, nothing changes.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        self.file = Some(FileTrack::open(path)?);
        self.warnings.clear();
        self.play(None);
        Ok(())
    }

    /// Plays a signal from its start, or the file from where it was.
    pub fn play(&mut self, signal: Option<Signal>) {
        self.select(signal);
        self.set_playing(true);
    }

    pub fn select(&mut self, signal: Option<Signal>) {
        (self.signal, self.signal_seconds, self.has_jumped) = (signal, 0.0, true);
        self.is_new_source = true;
    }

    pub fn take_is_new_source(&mut self) -> bool {
        std::mem::take(&mut self.is_new_source)
    }

    pub fn signal(&self) -> Option<Signal> {
        self.signal
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| &*file.path)
    }

    /// Whether there is a file that can be read once more, which a pipe cannot.
    pub fn has_lasting_file(&self) -> bool {
        self.file.as_ref().is_some_and(|file| !file.is_pipe)
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        if is_playing
            && self.signal.is_none()
            && self.file.as_ref().is_some_and(FileTrack::has_ended)
        {
            self.seek(0.0);
        }
        (self.is_playing, self.has_jumped) = (is_playing, true);
    }

    /// The position, and the length if it is known, in seconds.
    pub fn times(&self) -> (f64, Option<f64>) {
        match (self.signal, &self.file) {
            (Some(signal), _) => (self.signal_seconds, Some(signal.seconds())),
            (None, Some(FileTrack { reader, queue, .. })) => {
                let seconds = |frames: u64| frames as f64 / f64::from(reader.spec.rate);
                (seconds(reader.position() - queue.len() as u64), reader.spec.frames.map(seconds))
            }
            (None, None) => (0.0, None),
        }
    }

    pub fn seek(&mut self, seconds: f64) {
        self.has_jumped = true;
        match (self.signal, &mut self.file) {
            (None, Some(file)) => self.failure = file.seek(seconds).err(),
            _ => self.signal_seconds = seconds,
        }
    }

    /// The next frames at `rate`, or silence while stopped.
    pub fn fill(&mut self, frames: &mut [Frame], rate: u32) {
        frames.fill(SILENCE);
        match (self.signal, &mut self.file) {
            _ if !self.is_playing => {}
            (Some(signal), _) => frames.fill_with(|| {
                self.signal_seconds =
                    (self.signal_seconds + 1.0 / f64::from(rate)) % signal.seconds();
                [signal.at(self.signal_seconds); 2]
            }),
            (None, Some(file)) => {
                let played = file.fill(frames, rate, self.is_looping);
                if played.is_err() || file.has_ended() {
                    (self.is_playing, self.failure) = (false, played.err().or(self.failure.take()));
                    self.warnings = file.reader.warnings();
                }
            }
            (None, None) => {}
        }
        self.declick(frames, rate);
    }

    /// Silence, while the position stays where it is.
    pub fn rest(&mut self, frames: &mut [Frame], rate: u32) {
        frames.fill(SILENCE);
        self.declick(frames, rate);
    }

    fn declick(&mut self, frames: &mut [Frame], rate: u32) {
        let fade = 1.0 - 1.0 / (DECLICK_SECONDS * rate as f32);
        for frame in frames {
            if std::mem::take(&mut self.has_jumped) {
                self.step = [0, 1].map(|side| self.last[side] - frame[side]);
            }
            self.step = self.step.map(|step| if step.abs() > 1e-7 { step * fade } else { 0.0 });
            *frame = [0, 1].map(|side| frame[side] + self.step[side]);
            self.last = *frame;
        }
    }
}

struct FileTrack {
    path: PathBuf,
    is_pipe: bool,
    reader: Reader,
    queue: VecDeque<Frame>,
    /// The device's rate, and the way there.
    resampler: Option<(u32, Resampler)>,
    frames_past_end: usize,
}

impl FileTrack {
    fn open(path: &Path) -> Result<Self> {
        let reader = Reader::open(path)?;
        Ok(Self {
            path: path.into(),
            is_pipe: is_standard_stream(path) || !path.is_file(),
            reader,
            queue: VecDeque::new(),
            resampler: None,
            frames_past_end: 0,
        })
    }

    /// Whether the last frame has left the resampler too.
    fn has_ended(&self) -> bool {
        self.frames_past_end > RESAMPLER_TAPS
    }

    fn seek(&mut self, seconds: f64) -> Result<()> {
        // Opening it again would wait for a writer that may never come.
        ensure!(!self.is_pipe, "cannot go back or ahead in {}: it is a pipe", self.reader.name);
        let Spec { rate, frames, .. } = self.reader.spec;
        let last = frames.unwrap_or(u64::MAX).saturating_sub(1);
        self.queue.clear();
        self.frames_past_end = 0;
        match ((seconds * f64::from(rate)) as u64).min(last) {
            // Opening again is exact for every codec, which a gapless loop needs.
            0 => Reader::open(&self.path).map(|reader| self.reader = reader),
            frame => self.reader.seek(frame),
        }
    }

    fn fill(&mut self, frames: &mut [Frame], rate: u32, is_looping: bool) -> Result<()> {
        let own_rate = self.reader.spec.rate;
        let mut resampler = match self.resampler.take() {
            _ if rate == own_rate => None,
            Some((to, resampler)) if to == rate => Some(resampler),
            _ => Some(Resampler::new(own_rate, rate, RESAMPLER_TAPS)?),
        };
        let mut outcome = Ok(());
        let mut next = || {
            if self.queue.is_empty() && outcome.is_ok() && self.frames_past_end == 0 {
                outcome = self.refill(is_looping);
            }
            self.frames_past_end += usize::from(self.queue.is_empty());
            self.queue.pop_front().unwrap_or(SILENCE)
        };
        frames.fill_with(|| match &mut resampler {
            Some(resampler) => resampler.pull(&mut next),
            None => next(),
        });
        self.resampler = resampler.map(|resampler| (rate, resampler));
        outcome
    }

    fn refill(&mut self, is_looping: bool) -> Result<()> {
        let weights = stereo_weights(&self.reader.spec);
        let has_played = self.reader.position() > 0;
        match self.reader.next_block()? {
            Some(block) => self.queue.extend(block.chunks_exact(weights.len()).map(|frame| {
                let terms = || frame.iter().zip(&weights).filter(|(sample, _)| sample.is_finite());
                [0, 1].map(|side| {
                    terms().map(|(sample, weight)| sample * weight[side]).sum::<f64>() as f32
                })
            })),
            None if is_looping && has_played => self.seek(0.0).and_then(|()| self.refill(false))?,
            None => {}
        }
        Ok(())
    }
}

/// How much of each channel goes left and right. No side gets more than 1 in all.
fn stereo_weights(spec: &Spec) -> Vec<[f64; 2]> {
    use Speaker::*;
    let speakers = spec.layout.speakers(spec.channels);
    let is_unnamed = speakers.iter().all(Option::is_none);
    let weight = |(channel, speaker): (usize, Option<Speaker>)| match speaker {
        _ if spec.channels == 1 => [1.0; 2],
        Some(Left | BackLeft | InnerLeft | SideLeft | TopLeft | TopBackLeft) => [1.0, 0.0],
        Some(Right | BackRight | InnerRight | SideRight | TopRight | TopBackRight) => [0.0, 1.0],
        Some(Lfe) => [0.0; 2],
        None if is_unnamed && channel < 2 => [0, 1].map(|side| f64::from(side == channel)),
        _ => [std::f64::consts::FRAC_1_SQRT_2; 2],
    };
    let weights: Vec<[f64; 2]> = speakers.into_iter().enumerate().map(weight).collect();
    let total = |side: usize| weights.iter().map(|weight| weight[side]).sum::<f64>().max(1.0);
    weights.iter().map(|weight| [0, 1].map(|side| weight[side] / total(side))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A deck with one second of 16-bit mono at 8 kHz, whose samples count up.
    fn deck_with_ramp(folder: &Path) -> Deck {
        let header = b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\0\0\0\0\x02\0\x10\0data\x80\x3e\0\0";
        let bytes: Vec<u8> =
            header.iter().copied().chain((0..8000_i16).flat_map(i16::to_le_bytes)).collect();
        std::fs::write(folder.join("ramp.wav"), bytes).unwrap();
        let mut deck = Deck::default();
        deck.open(&folder.join("ramp.wav")).unwrap();
        deck
    }

    fn play(deck: &mut Deck, frames: usize, rate: u32) -> Vec<f32> {
        let mut played = vec![SILENCE; frames];
        played.chunks_mut(500).for_each(|block| deck.fill(block, rate));
        played.iter().map(|frame| frame[1] * 32_768.0).collect()
    }

    #[test]
    fn a_file_plays_pauses_seeks_and_loops_without_a_gap() {
        let folder = tempfile::tempdir().unwrap();
        let mut deck = deck_with_ramp(folder.path());
        assert_eq!(play(&mut deck, 1000, 8000)[999], 999.0);
        deck.set_playing(false);
        let paused = play(&mut deck, 1000, 8000);
        assert!(paused[0] > 900.0 && paused[999] == 0.0 && deck.times() == (0.125, Some(1.0)));
        deck.seek(0.875);
        deck.set_playing(true);
        deck.is_looping = true;
        assert_eq!(play(&mut deck, 1500, 8000)[998..1002], [7998.0, 7999.0, 0.0, 1.0]);
    }

    #[test]
    #[cfg(unix)]
    fn a_pipe_plays_once() {
        let folder = tempfile::tempdir().unwrap();
        let (mut deck, pipe) = (deck_with_ramp(folder.path()), folder.path().join("pipe"));
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let bytes = std::fs::read(deck.path().unwrap()).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| std::fs::write(&pipe, bytes).unwrap());
            deck.open(&pipe).unwrap();
            assert_eq!(play(&mut deck, 9000, 8000)[7999], 7999.0);
        });
        deck.set_playing(true);
        play(&mut deck, 500, 8000);
        assert!(!deck.is_playing() && !deck.has_lasting_file());
        assert!(deck.failure.unwrap().to_string().contains("it is a pipe"));
    }

    #[test]
    fn a_resampled_file_takes_its_own_time_and_ends() {
        let folder = tempfile::tempdir().unwrap();
        let mut deck = deck_with_ramp(folder.path());
        let played = play(&mut deck, 48_000, 48_000);
        assert!((played[36_000] - played[12_000] - 4000.0).abs() < 0.1 && deck.is_playing());
        let rest = play(&mut deck, 4000, 48_000);
        assert!(rest.iter().any(|&sample| sample > 7990.0) && !deck.is_playing());
    }
}
