//! The engine on a sound that has a start and an end.
//!
//! Its latency is taken off, and with it the filters' ringing outside the sound. That cut can lift
//! the true peak, so with `guard true` an edge that overshoots is turned down for a millisecond.

use crate::files::spec::Spec;
use crate::files::writing::Rounding;
use anyhow::Result;
use rampdrive_dsp::{Engine, Guard, Phase, Settings};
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
            settings: *settings,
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
        let Settings { guard, bypass, ceiling_db, .. } = self.settings;
        let ceiling_db = if guard == Guard::Off || bypass { 0.0 } else { f64::from(ceiling_db) };
        Rounding { ceiling: 10_f64.powf(ceiling_db / 20.0), dither: true }
    }

    /// Replaces interleaved `samples` with the output that is ready. No samples means the end.
    pub fn process(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        // The engine's 24 bits of precision would round a deeper file.
        if self.settings.bypass {
            return Ok(());
        }
        let (channels, is_end) = (self.spec.channels, samples.is_empty());
        if is_end {
            samples.resize(self.engine.latency() * channels, 0.0);
        }
        process_interleaved(&mut self.engine, samples, channels);
        let dropped = self.frames_to_drop.min(samples.len() / channels);
        self.frames_to_drop -= dropped;
        samples.splice(..dropped * channels, self.held.drain(..));

        let edge_samples = EDGE_FRAMES * channels;
        if (is_end || samples.len() >= edge_samples) && std::mem::take(&mut self.is_at_start) {
            self.guard_edge(samples.chunks_exact_mut(channels))?;
        }
        if is_end {
            return self.guard_edge(samples.rchunks_exact_mut(channels));
        }
        self.held.extend(samples.drain(samples.len().saturating_sub(edge_samples)..));
        Ok(())
    }

    /// `frames` run from the edge inwards.
    fn guard_edge<'a>(&self, frames: impl Iterator<Item = &'a mut [f64]>) -> Result<()> {
        let Settings { guard, phase, ceiling_db, .. } = self.settings;
        if guard != Guard::True || phase != Phase::Linear {
            return Ok(());
        }
        // 1 over the outer half, then down to 0.
        let nearness = |frame: usize| {
            0.5 + 0.5 * (PI * (2.0 * frame as f64 / EDGE_FRAMES as f64 - 1.0).max(0.0)).cos()
        };
        let edge: Vec<&mut [f64]> = frames.take(EDGE_FRAMES).collect();
        let fade = |(index, frame): (usize, &&mut [f64])| {
            frame.iter().map(|x| x * nearness(index)).collect()
        };
        let faded: Vec<Vec<f64>> = edge.iter().enumerate().map(fade).collect();

        // Past the edge most meters see silence, and ffmpeg a mirror image. The guard measures both.
        let mut meter = Settings::default();
        (meter.mix_percent, meter.guard, meter.ceiling_db) = (0.0, Guard::True, ceiling_db);
        let mut meter = Engine::new(self.spec.rate.into(), self.spec.channels, &meter)?;
        let gap = vec![vec![0.0; self.spec.channels]; meter.latency() + EDGE_FRAMES];
        let mirrored = faded.iter().skip(1).rev().chain(&faded);
        let mut trial: Vec<f64> =
            faded.iter().chain(&gap).chain(mirrored).chain(&gap).flatten().copied().collect();
        process_interleaved(&mut meter, &mut trial, self.spec.channels);

        let gain = f64::from(meter.take_guard_gain());
        for (index, frame) in edge.into_iter().enumerate().filter(|_| gain < NEGLIGIBLE_GAIN) {
            frame.iter_mut().for_each(|sample| *sample *= 1.0 - (1.0 - gain) * nearness(index));
        }
        Ok(())
    }
}

fn process_interleaved(engine: &mut Engine, samples: &mut [f64], channels: usize) {
    let plane = |channel: usize| {
        samples.chunks_exact(channels).map(|frame| frame[channel] as f32).collect()
    };
    let mut planes: Vec<Vec<f32>> = (0..channels).map(plane).collect();
    engine.process(&mut planes.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>());
    for (channel, plane) in planes.into_iter().enumerate() {
        samples
            .chunks_exact_mut(channels)
            .zip(plane)
            .for_each(|(frame, x)| frame[channel] = x.into());
    }
}
