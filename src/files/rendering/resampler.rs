//! A change of sample rate by any ratio, by way of `rubato`, with no delay.
//!
//! It is the sinc resampler and not the faster FFT one, because a loop has to become a whole number
//! of frames, and that ratio would take an FFT as long as the loop.

use super::pipeline::{Outlet, PIECE_SAMPLES, Stage};
use crate::files::rate_change::RateChange;
use anyhow::Result;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Adjustable, Async, FixedAsync, Resampler as _, Resizable, SincInterpolationParameters,
    SincInterpolationType, WindowFunction, calculate_cutoff,
};

/// The filter's length, in frames of the lower rate. At 44.1 kHz it falls between 20 and 22.05 kHz.
const TAPS: usize = 288;
const WINDOW: WindowFunction = WindowFunction::BlackmanHarris2;
/// Up to this size the table has every phase that occurs, which is four times as fast.
const MOST_TABLE_ENTRIES: u64 = 1 << 19;
/// Otherwise it has so many for each frame of the lower rate, and cubics fill in between them.
const SPARSE_PHASES: f64 = 128.0;

pub struct Resampler {
    inner: Async<f64>,
    change: RateChange,
    channels: usize,
    /// Frames of the input that the filter spans on each side.
    reach: usize,
    has_tail: bool,
    chunk_frames: usize,
    unused: Vec<f64>,
    frames_in: u64,
    frames_made: u64,
    /// So many of the first frames lie before the sound.
    early_frames: u64,
}

impl Resampler {
    /// With `has_tail` the filter's ringing after the end is kept.
    pub fn new(change: RateChange, channels: usize, has_tail: bool) -> Result<Self> {
        let step = change.from as f64 / change.to as f64;
        let stretch = step.max(1.0);
        let taps = ((TAPS as f64 * stretch) as usize).next_multiple_of(8);
        let is_exact = |phases: &u64| (phases * change.from).is_multiple_of(change.to);
        let (phases, interpolation) = match (1..=MOST_TABLE_ENTRIES / taps as u64).find(is_exact) {
            Some(phases) => (phases as usize, SincInterpolationType::Nearest),
            None => (((SPARSE_PHASES / stretch) as usize).max(4), SincInterpolationType::Cubic),
        };
        let filter = SincInterpolationParameters::new(taps, WINDOW)
            .f_cutoff(calculate_cutoff(TAPS, WINDOW))
            .oversampling_factor(phases)
            .interpolation(interpolation);
        let chunk_frames = (((PIECE_SAMPLES / channels) as f64 / stretch) as usize).max(2);
        let mut inner =
            Async::new_sinc(1.0 / step, 2.5, &filter, chunk_frames, channels, FixedAsync::Output)?;

        // `rubato` starts this many frames before the sound, which is no whole number of steps. So
        // the first step is made longer, and a later frame then falls exactly on the sound's start.
        let lead = (taps / 2) as f64 - 1.0 / phases as f64;
        let early_frames = (lead / step) as u64 - 1;
        inner.set_chunk_size(1)?;
        inner.set_resample_ratio(1.0 / (lead - early_frames as f64 * step), false)?;
        Ok(Self {
            inner,
            change,
            channels,
            reach: taps / 2,
            has_tail,
            chunk_frames,
            unused: Vec::new(),
            frames_in: 0,
            frames_made: 0,
            early_frames,
        })
    }

    /// How many frames of the input it takes for so many of the result to come out as mid-stream.
    pub fn input_for(&self, frames: usize) -> usize {
        let RateChange { from, to } = self.change;
        (frames as u64 * from).div_ceil(to) as usize + self.reach
    }

    fn samples_wanted(&self) -> usize {
        self.inner.input_frames_next() * self.channels
    }

    /// Makes the next chunk, and returns what of it lies between the start and the frame `end`.
    fn convert(&mut self, end: u64) -> Result<Vec<f64>> {
        let (channels, frames) = (self.channels, self.inner.output_frames_next());
        let mut made = vec![0.0; frames * channels];
        let input = InterleavedSlice::new(&self.unused, channels, self.inner.input_frames_next())?;
        let mut output = InterleavedSlice::new_mut(&mut made, channels, frames)?;
        let (used, _) = self.inner.process_into_buffer(&input, &mut output, None)?;
        self.unused.drain(..used * channels);
        if self.frames_made == 0 {
            self.inner.set_resample_ratio_relative(1.0, false)?;
            self.inner.set_chunk_size(self.chunk_frames)?;
        }
        let index = |frame: u64| {
            let ahead = frame.saturating_add(self.early_frames).saturating_sub(self.frames_made);
            ahead.min(frames as u64) as usize * channels
        };
        made.truncate(index(end));
        made.drain(..index(0));
        self.frames_made += frames as u64;
        Ok(made)
    }
}

impl Stage for Resampler {
    fn process(&mut self, samples: Vec<f64>, outlet: Outlet) -> Result<()> {
        self.frames_in += (samples.len() / self.channels) as u64;
        self.unused.extend(samples);
        while self.unused.len() >= self.samples_wanted() {
            outlet(self.convert(u64::MAX)?)?;
        }
        Ok(())
    }

    fn finish(&mut self, outlet: Outlet) -> Result<()> {
        let end = self.change.frame(self.frames_in + u64::from(self.has_tail) * self.reach as u64);
        while self.frames_made < self.early_frames + end {
            self.unused.resize(self.unused.len().max(self.samples_wanted()), 0.0);
            outlet(self.convert(end)?)?;
        }
        Ok(())
    }

    fn length_of(&self, samples: u64) -> u64 {
        self.change.frame(samples / self.channels as u64) * self.channels as u64
    }
}
