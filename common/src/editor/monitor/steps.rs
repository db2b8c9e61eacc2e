//! Cuts the sound into the steps of 100 ms that loudness is made of.

use super::sound::Sound;
use crate::analysis::loudness::StepMeter;
use crate::analysis::trial::Step;

/// A step of input, and what became of it.
#[derive(Clone)]
pub struct Played {
    pub step: Step,
    pub output_power: f64,
    pub clipped_db: f32,
}

pub struct StepCutter {
    rate: f64,
    channels: usize,
    /// Of input and output.
    meters: [StepMeter; 2],
    /// What there is of the next step.
    input: Vec<f32>,
    clipped_db: Vec<f32>,
}

impl StepCutter {
    /// `None` at a rate that has no loudness.
    pub fn new(rate: f64, channels: usize) -> Option<Self> {
        let meter = || StepMeter::new(rate, channels);
        let meters = [meter()?, meter()?];
        Some(Self { rate, channels, meters, input: vec![], clipped_db: vec![] })
    }

    /// Returns the steps that are now whole.
    pub fn add(&mut self, sound: &Sound) -> Vec<Played> {
        let Self { rate, channels, .. } = *self;
        let (inputs, outputs) =
            (self.meters[0].add(&sound.input), self.meters[1].add(&sound.output));
        self.input.extend(&sound.input);
        self.clipped_db.extend(&sound.clipped_db);
        let samples = self.meters[0].step_samples();
        let cut = |(power, output_power)| Played {
            step: Step {
                rate,
                channels,
                interleaved: self.input.drain(..samples).collect(),
                power,
            },
            output_power,
            clipped_db: self.clipped_db.drain(..samples / channels).fold(0.0, f32::max),
        };
        inputs.into_iter().zip(outputs).map(cut).collect()
    }
}
