//! The engine on a sound that has a start and an end.
//!
//! Its latency is taken off, and with it the filters' ringing outside the sound. That cut can lift
//! the true peak, so with `guard true` an edge that overshoots is turned down for a millisecond.

use super::options::Ends;
use super::pipeline::{Outlet, Stage};
use crate::files::spec::Spec;
use crate::files::writing::Rounding;
use anyhow::Result;
use rampdrive_dsp::{Engine, Guard, Settings, true_peak};
use std::f64::consts::PI;

const EDGE_FRAMES: usize = 64;
/// 0.04 dB. An edge that is over by less is left alone.
const NEGLIGIBLE_GAIN: f64 = 0.995;
/// -60 dBFS. An input that ends below this has ended in silence, and a result above it has not.
const AUDIBLE_LEVEL: f64 = 1e-3;
/// A tail ends where a stretch of 10 ms stays under -100 dBFS.
const DEAD_LEVEL: f64 = 1e-5;
const STRETCHES_PER_SECOND: usize = 100;

pub struct FileEngine {
    engine: Engine,
    settings: Settings,
    spec: Spec,
    frames_to_drop: usize,
    /// Output that is not passed on yet, because it may be an edge.
    held: Vec<f64>,
    is_at_start: bool,
    ends: Ends,
    /// The level of the last frame that went in.
    last_level: f64,
    /// The level of what was cut off an input that ended in silence, if that can be heard.
    pub cut_level: Option<f64>,
}

impl FileEngine {
    pub fn new(spec: &Spec, settings: &Settings, ends: Ends) -> Result<Self> {
        let engine = Engine::new(spec.rate.into(), spec.channels, settings)?;
        let (frames_to_drop, held) = (engine.latency(), Vec::new());
        Ok(Self {
            engine,
            settings: settings.acting(spec.channels),
            spec: *spec,
            frames_to_drop,
            held,
            is_at_start: true,
            ends,
            last_level: 0.0,
            cut_level: None,
        })
    }

    /// How many frames back the input can still be heard in the output. The tail covers the
    /// filters, and as long again the release of the guard.
    pub fn memory(&self) -> usize {
        2 * self.engine.tail()
    }

    /// How many frames must follow one, for it to come out as it does mid-stream.
    pub fn foresight(&self) -> usize {
        self.engine.latency() + EDGE_FRAMES
    }

    /// Rounding that keeps what the guard has promised.
    pub fn rounding(&self) -> Rounding {
        let Settings { guard, bypass, .. } = self.settings;
        let is_guarded = guard != Guard::Off && !bypass;
        let ceiling_db = if is_guarded { self.settings.guard_ceiling_db().into() } else { 0.0 };
        Rounding { ceiling: 10_f64.powf(ceiling_db / 20.0), dither: true }
    }

    /// Whether a sound comes out differently with where in the stream it lies.
    pub fn has_grid(&self) -> bool {
        self.settings.mask && !self.settings.bypass
    }

    /// The level that the guard holds between the samples too, if it does.
    pub fn true_peak_ceiling(&self) -> Option<f64> {
        (self.settings.guard == Guard::True && !self.settings.bypass)
            .then(|| self.rounding().ceiling)
    }

    /// Returns the output that was held, and that of `samples`, as far as it lies after the start.
    fn run(&mut self, mut samples: Vec<f64>, is_end: bool) -> Vec<f64> {
        let channels = self.spec.channels;
        self.engine.process_interleaved_f64(&mut samples);
        let dropped = self.frames_to_drop.min(samples.len() / channels);
        self.frames_to_drop -= dropped;
        samples.splice(..dropped * channels, self.held.drain(..));
        if (is_end || samples.len() >= EDGE_FRAMES * channels)
            && std::mem::take(&mut self.is_at_start)
        {
            self.guard_edge(samples.chunks_exact_mut(channels));
        }
        samples
    }

    fn next_stretch_of_tail(&mut self) -> Vec<f64> {
        let frames = self.spec.rate as usize / STRETCHES_PER_SECOND;
        self.run(vec![0.0; frames * self.spec.channels], true)
    }

    /// `frames` run from the edge inwards.
    fn guard_edge<'a>(&self, frames: impl Iterator<Item = &'a mut [f64]>) {
        if self.settings.guard != Guard::True {
            return;
        }
        // 1 over the outer half, then down to 0.
        let nearness = |frame: usize| {
            0.5 + 0.5 * (PI * (2.0 * frame as f64 / EDGE_FRAMES as f64 - 1.0).max(0.0)).cos()
        };
        let edge: Vec<&mut [f64]> = frames.take(EDGE_FRAMES).collect();
        let peak_of = |channel: usize| {
            let fade = |(index, frame): (usize, &&mut [f64])| frame[channel] * nearness(index);
            let faded: Vec<f32> = edge.iter().enumerate().map(fade).map(|x| x as f32).collect();
            // Past the edge most meters see silence, and ffmpeg a mirror image.
            let mirrored: Vec<f32> = faded.iter().skip(1).rev().chain(&faded).copied().collect();
            true_peak(&faded).max(true_peak(&mirrored))
        };
        let highest = (0..self.spec.channels).map(peak_of).fold(0.0, f32::max);
        let gain = self.rounding().ceiling / f64::from(highest);
        for (index, frame) in edge.into_iter().enumerate().filter(|_| gain < NEGLIGIBLE_GAIN) {
            frame.iter_mut().for_each(|sample| *sample *= 1.0 - (1.0 - gain) * nearness(index));
        }
    }
}

impl Stage for FileEngine {
    fn process(&mut self, samples: Vec<f64>, outlet: Outlet) -> Result<()> {
        // The engine's 24 bits of precision would round a deeper file.
        if self.settings.bypass {
            return outlet(samples);
        }
        self.last_level = peak(&samples[samples.len() - self.spec.channels..]);
        let mut ready = self.run(samples, false);
        self.held = ready.split_off(ready.len().saturating_sub(EDGE_FRAMES * self.spec.channels));
        outlet(ready)
    }

    fn finish(&mut self, outlet: Outlet) -> Result<()> {
        if self.settings.bypass {
            return Ok(());
        }
        let (rate, channels) = (self.spec.rate as usize, self.spec.channels);
        let mut last = self.run(vec![0.0; self.engine.latency() * channels], true);
        if self.ends == Ends::Tail {
            outlet(last)?;
            let most = (self.engine.tail() * STRETCHES_PER_SECOND).div_ceil(rate);
            let stretches = (0..most).map(|_| self.next_stretch_of_tail());
            return stretches.take_while(|stretch| peak(stretch) > DEAD_LEVEL).try_for_each(outlet);
        }
        if self.ends == Ends::Cut && self.last_level < AUDIBLE_LEVEL {
            // The filters ring on for a moment after any sound, which is not worth a word.
            let stretch = self.next_stretch_of_tail();
            let level = peak(&stretch[stretch.len() / 10..]);
            self.cut_level = Some(level).filter(|&level| level > AUDIBLE_LEVEL);
        }
        self.guard_edge(last.rchunks_exact_mut(channels));
        outlet(last)
    }
}

fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}
