//! The engine on a sound that has a start and an end.
//!
//! Its latency is taken off, and with it the filters' ringing outside the sound. That cut can lift
//! the true peak, so with `guard true` an edge that overshoots is turned down for a millisecond.

use crate::files::spec::Spec;
use crate::files::writing::Rounding;
use anyhow::Result;
use rampdrive_dsp::{Engine, Guard, Settings, true_peak};
use std::f64::consts::PI;

const EDGE_FRAMES: usize = 64;
/// 0.04 dB. An edge that is over by less is left alone.
const NEGLIGIBLE_GAIN: f64 = 0.995;

pub struct FileEngine {
    engine: Engine,
    settings: Settings,
    spec: Spec,
    frames_to_drop: usize,
    /// Output that is not passed on yet, because it may be an edge.
    held: Vec<f64>,
    is_at_start: bool,
}

impl FileEngine {
    pub fn new(spec: &Spec, settings: &Settings) -> Result<Self> {
        let engine = Engine::new(spec.rate.into(), spec.channels, settings)?;
        let (frames_to_drop, held) = (engine.latency(), Vec::new());
        Ok(Self {
            engine,
            settings: settings.acting(spec.channels),
            spec: *spec,
            frames_to_drop,
            held,
            is_at_start: true,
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

    /// Replaces interleaved `samples` with the output that is ready. No samples means the end.
    pub fn process(&mut self, samples: &mut Vec<f64>) {
        // The engine's 24 bits of precision would round a deeper file.
        if self.settings.bypass {
            return;
        }
        let (channels, is_end) = (self.spec.channels, samples.is_empty());
        if is_end {
            samples.resize(self.engine.latency() * channels, 0.0);
        }
        self.engine.process_interleaved_f64(samples);
        let dropped = self.frames_to_drop.min(samples.len() / channels);
        self.frames_to_drop -= dropped;
        samples.splice(..dropped * channels, self.held.drain(..));

        let edge_samples = EDGE_FRAMES * channels;
        if (is_end || samples.len() >= edge_samples) && std::mem::take(&mut self.is_at_start) {
            self.guard_edge(samples.chunks_exact_mut(channels));
        }
        if is_end {
            return self.guard_edge(samples.rchunks_exact_mut(channels));
        }
        self.held.extend(samples.drain(samples.len().saturating_sub(edge_samples)..));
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
        let peak = (0..self.spec.channels).map(peak_of).fold(0.0, f32::max);
        let gain = self.rounding().ceiling / f64::from(peak);
        for (index, frame) in edge.into_iter().enumerate().filter(|_| gain < NEGLIGIBLE_GAIN) {
            frame.iter_mut().for_each(|sample| *sample *= 1.0 - (1.0 - gain) * nearness(index));
        }
    }
}
