//! Plays sound through an engine of its own, to learn how loud some settings would make it.

use super::loudness::StepMeter;
use rampdrive_dsp::{Engine, Settings};
use std::sync::Arc;

/// 100 ms of input.
#[derive(Clone)]
pub struct Step {
    pub rate: f64,
    pub channels: usize,
    pub interleaved: Arc<[f32]>,
    pub power: f64,
}

/// The powers of the steps that an engine makes of a sound, with its latency taken out.
pub struct ResultMeter {
    engine: Engine,
    meter: StepMeter,
    latency_samples: usize,
    samples_to_skip: usize,
}

impl ResultMeter {
    /// `None` at a rate that has no loudness.
    pub fn new(engine: Engine, rate: f64, channels: usize) -> Option<Self> {
        let (meter, latency_samples) =
            (StepMeter::new(rate, channels)?, engine.latency() * channels);
        Some(Self { engine, meter, latency_samples, samples_to_skip: latency_samples })
    }

    pub fn add(&mut self, mut interleaved: Vec<f32>) -> Vec<f64> {
        self.engine.process_interleaved(&mut interleaved);
        let skipped = self.samples_to_skip.min(interleaved.len());
        self.samples_to_skip -= skipped;
        self.meter.add(&interleaved[skipped..])
    }

    pub fn finish(mut self) -> Vec<f64> {
        self.add(vec![0.0; self.latency_samples])
    }
}

/// Plays `steps` one after the other, and returns the power of each before and after the engine.
///
/// `go_on` hears the share that is done. The result is `None` if it says no, or there is no step.
pub fn try_out(
    steps: &[Step],
    settings: &Settings,
    go_on: &dyn Fn(f32) -> bool,
) -> Option<Vec<[f64; 2]>> {
    let &Step { rate, channels, .. } = steps.first()?;
    let mut before = StepMeter::new(rate, channels)?;
    let mut after = ResultMeter::new(Engine::new(rate, channels, settings).ok()?, rate, channels)?;
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for (index, step) in steps.iter().enumerate() {
        go_on(index as f32 / steps.len() as f32).then_some(())?;
        inputs.extend(before.add(&step.interleaved));
        outputs.extend(after.add(step.interleaved.to_vec()));
    }
    outputs.extend(after.finish());
    Some(inputs.into_iter().zip(outputs).map(<[f64; 2]>::from).collect())
}

/// The mean power of some steps, before and after.
pub fn mean(powers: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|side| powers.iter().map(|pair| pair[side]).sum::<f64>() / powers.len() as f64)
}
