//! One or more files as a single stream into the engine, played as often as a render needs.

use super::file_engine::FileEngine;
use super::options::{Ends, Options};
use super::pipeline::{self, Inlet, PIECE_SAMPLES, Piece, Stage};
use super::resampler::Resampler;
use super::seam::Seam;
use crate::files::rate_change::RateChange;
use crate::files::reading::{Input, Reader};
use crate::files::spec::Spec;
use anyhow::{Result, ensure};
use rampdrive_dsp::Settings;
use std::path::Path;

/// A loop this short is repeated from memory, where a longer one is read again.
const MOST_HELD_SAMPLES: usize = 1 << 18;

/// Hears each track once in a pass, and says what marks its ends on the far side of the engine.
pub trait Listener {
    type Cue: Send;

    fn start(&mut self, track: usize, reader: &mut Reader) -> Result<Self::Cue>;
    fn hear(&mut self, samples: &[f64]);
    /// `bad_samples` were not numbers, and became silence.
    fn end(&mut self, reader: &mut Reader, bad_samples: u64) -> Self::Cue;
}

/// Hears the share of a pass that is done, if that is known, and ends the pass by failing.
pub type Progress<'a> = &'a mut dyn FnMut(Option<f64>) -> Result<()>;

pub struct Programme {
    inputs: Vec<Input>,
    /// The first track's, whose rate and channel count all share.
    pub spec: Spec,
    /// The first track, if it was opened and is yet unread.
    unread: Option<Reader>,
    options: Options,
    /// What the resampler does, if anything.
    resampling: Option<RateChange>,
}

impl Programme {
    /// A pipe is kept in a temporary file if it will be read more than once.
    pub fn open(paths: &[&Path], options: Options) -> Result<Self> {
        let is_loop = options.ends == Ends::Loop;
        let is_read_again = is_loop || options.target.is_some() || paths.len() > 1;
        let inputs = paths.iter().map(|path| Input::new(path, is_read_again));
        let inputs = inputs.collect::<Result<Vec<_>>>()?;
        ensure!(!inputs.is_empty(), "there is nothing to render");
        let first = inputs[0].open()?;
        for input in &inputs[1..] {
            check_match(&input.open()?, &first.name, &first.spec)?;
        }
        let spec = first.spec;
        let resampling = options.rate.and_then(|rate| RateChange::between(spec.rate, rate));
        let mut programme = Self { inputs, spec, unread: Some(first), options, resampling };
        if let Some(change) = resampling.filter(|_| is_loop) {
            // To join, a loop must become a whole number of frames, so its ratio is bent a little.
            let from = programme.count_frames()?;
            programme.resampling = Some(if from == 0 {
                change
            } else {
                RateChange { from, to: change.frame(from).max(1) }
            });
        }
        Ok(programme)
    }

    /// The shape of the sound after any resampling, of unknown length.
    pub fn new_spec(&self) -> Spec {
        Spec { rate: self.options.rate.unwrap_or(self.spec.rate), frames: None, ..self.spec }
    }

    /// By how much a loop's pitch rises with its new rate.
    pub fn detuning_cents(&self) -> f64 {
        let wanted = f64::from(self.new_spec().rate) / f64::from(self.spec.rate);
        self.resampling.map_or(0.0, |RateChange { from, to }| {
            1200.0 * (wanted * from as f64 / to as f64).log2()
        })
    }

    pub fn engine(&self, settings: &Settings) -> Result<FileEngine> {
        FileEngine::new(&self.new_spec(), settings, self.options.ends)
    }

    /// The programme, as messages call it.
    pub fn name(&self) -> String {
        match &self.inputs[..] {
            [only] => only.name(),
            all => format!("the programme of {} files from {}", all.len(), all[0].name()),
        }
    }

    /// Plays it once through `engine` into `take`. A loop has unheard repeats of itself on both sides.
    pub fn pass<L: Listener>(
        &mut self,
        engine: &mut FileEngine,
        listener: &mut L,
        progress: Progress,
        take: impl FnMut(Piece<L::Cue>) -> Result<()> + Send,
    ) -> Result<()> {
        let (ends, channels) = (self.options.ends, self.spec.channels);
        let resampler =
            self.resampling.map(|change| Resampler::new(change, channels, ends == Ends::Tail));
        let mut resampler = resampler.transpose()?;
        let new_frames =
            (ends == Ends::Loop && engine.has_grid()).then(|| self.new_frames()).transpose()?;
        let mut seam = new_frames.map(|frames| Seam::new(&self.new_spec(), frames));
        let memory = engine.memory() + seam.as_ref().map_or(0, |seam| seam.fade_frames);
        let [before, after] = [memory, engine.foresight()].map(|frames| {
            channels * resampler.as_ref().map_or(frames, |resampler| resampler.input_for(frames))
        });
        let feed = |inlet: &Inlet<L::Cue>| {
            if ends != Ends::Loop {
                return self.play(listener, inlet, progress);
            }
            let mut part = |start: f64, width: f64, share: Option<f64>| {
                progress(share.map(|share| start + width * share))
            };
            self.repeat(before, true, inlet, &mut |share| part(0.0, 0.5, share))?;
            self.play(listener, inlet, &mut |share| part(0.5, 0.5, share))?;
            self.repeat(after, false, inlet, &mut |share| part(1.0, 0.0, share))
        };
        let mut stages: Vec<&mut dyn Stage> = Vec::new();
        stages.extend(resampler.as_mut().map(|stage| stage as &mut dyn Stage));
        stages.push(engine);
        stages.extend(seam.as_mut().map(|stage| stage as &mut dyn Stage));
        pipeline::run(feed, stages, take)
    }

    /// The length after any resampling.
    fn new_frames(&self) -> Result<u64> {
        let frames = self.count_frames()?;
        Ok(self.resampling.map_or(frames, |change| change.frame(frames)))
    }

    fn count_frames(&self) -> Result<u64> {
        let count = |track: usize| {
            let mut reader = self.inputs[track].open()?;
            while reader.next_block()?.is_some() {}
            Ok(reader.position())
        };
        (0..self.inputs.len()).map(count).sum()
    }

    fn play<L: Listener>(
        &mut self,
        listener: &mut L,
        inlet: &Inlet<L::Cue>,
        progress: Progress,
    ) -> Result<()> {
        for track in 0..self.inputs.len() {
            let (mut reader, mut bad_samples) = (self.reader(track)?, 0);
            inlet.send(Piece::Cue(listener.start(track, &mut reader)?))?;
            while let Some(samples) = next_piece(&mut reader, &mut bad_samples)? {
                listener.hear(&samples);
                inlet.send(Piece::Sound(samples))?;
                progress(self.share(track, &reader))?;
            }
            inlet.send(Piece::Cue(listener.end(&mut reader, bad_samples)))?;
        }
        Ok(())
    }

    /// Sends the programme over and over, until `samples` are sent and, if `is_whole`, it has ended.
    fn repeat<C>(
        &mut self,
        samples: usize,
        is_whole: bool,
        inlet: &Inlet<C>,
        progress: Progress,
    ) -> Result<()> {
        let (mut sent, mut held) = (0, Vec::new());
        while sent < samples {
            if (1..=MOST_HELD_SAMPLES).contains(&held.len()) {
                let repeats = (samples - sent).min(PIECE_SAMPLES).div_ceil(held.len());
                inlet.send(Piece::Sound(held.repeat(repeats)))?;
                sent += repeats * held.len();
                continue;
            }
            let sent_before = sent;
            for track in 0..self.inputs.len() {
                let mut reader = self.reader(track)?;
                while let Some(piece) = next_piece(&mut reader, &mut 0)? {
                    if held.len() <= MOST_HELD_SAMPLES {
                        held.extend(&piece);
                    }
                    sent = sent.saturating_add(piece.len());
                    inlet.send(Piece::Sound(piece))?;
                    progress(self.share(track, &reader))?;
                    if sent >= samples && !is_whole {
                        return Ok(());
                    }
                }
            }
            if sent == sent_before {
                break;
            }
        }
        Ok(())
    }

    fn reader(&mut self, track: usize) -> Result<Reader> {
        let unread = self.unread.take().filter(|_| track == 0);
        let reader = unread.map_or_else(|| self.inputs[track].open(), Ok)?;
        // A file can be replaced between two passes.
        check_match(&reader, &self.inputs[0].name(), &self.spec)?;
        Ok(reader)
    }

    fn share(&self, track: usize, reader: &Reader) -> Option<f64> {
        Some((track as f64 + reader.share_read()?) / self.inputs.len() as f64)
    }
}

fn check_match(reader: &Reader, first_name: &str, first: &Spec) -> Result<()> {
    let shape = |spec: &Spec| match spec.channels {
        1 => format!("1 channel at {} Hz", spec.rate),
        channels => format!("{channels} channels at {} Hz", spec.rate),
    };
    let (own, first) = (shape(&reader.spec), shape(first));
    ensure!(
        own == first,
        "{} has {own} and {first_name} has {first}, so they cannot be one programme",
        reader.name
    );
    Ok(())
}

/// Joins a reader's small blocks, and silences and counts the samples that are not numbers.
pub fn next_piece(reader: &mut Reader, bad_samples: &mut u64) -> Result<Option<Vec<f64>>> {
    // The last block overshoots and the engine puts frames in front. Growing for them would copy
    // every piece, and leave holes in the heap.
    let mut piece = Vec::with_capacity(2 * PIECE_SAMPLES);
    while piece.len() < PIECE_SAMPLES
        && let Some(block) = reader.next_block()?
    {
        piece.extend_from_slice(block);
    }
    for sample in piece.iter_mut().filter(|sample| !sample.is_finite()) {
        (*sample, *bad_samples) = (0.0, *bad_samples + 1);
    }
    Ok(Some(piece).filter(|piece| !piece.is_empty()))
}

/// What to say of a file that [`next_piece`] has read to its end.
pub fn warnings_of(reader: &Reader, bad_samples: u64) -> Vec<String> {
    let bad = format!("{} has {bad_samples} NaN or infinite samples, now silent", reader.name);
    reader.warnings().into_iter().chain((bad_samples > 0).then_some(bad)).collect()
}
