//! A clipper between two of rubato's FFT resamplers, its fastest kind for a fixed ratio.

use crate::clipper::{BLOCK_FRAMES, Bend, Clipper};
use anyhow::Result;
use rubato::audioadapter_buffers::direct::SequentialSlice;
use rubato::{Fft, FixedSync, Resampler};

pub struct Rubato<B> {
    bends: [B; 2],
    up: Fft<f32>,
    down: Fft<f32>,
    /// Left, then right.
    low: Vec<f32>,
    high: Vec<f32>,
}

impl<B: Clone> Rubato<B> {
    pub fn new(times: u32, rate: f64, bend: &B) -> Result<Self> {
        let (rate, times) = (rate as usize, times as usize);
        Ok(Self {
            bends: [bend.clone(), bend.clone()],
            up: Fft::new(rate, rate * times, BLOCK_FRAMES, 2, FixedSync::Both)?,
            // Sub-chunks would shorten this filter, so there is just one.
            down: Fft::new_custom(
                rate * times,
                rate,
                BLOCK_FRAMES * times,
                1,
                2,
                rubato::WindowFunction::BlackmanHarris2,
                FixedSync::Both,
            )?,
            low: vec![0.0; 2 * BLOCK_FRAMES],
            high: vec![0.0; 2 * BLOCK_FRAMES * times],
        })
    }
}

impl<B: Bend> Clipper for Rubato<B> {
    /// A short block is padded.
    fn process(&mut self, block: &mut [&mut [f32]]) {
        for (low, channel) in self.low.chunks_mut(BLOCK_FRAMES).zip(&*block) {
            low[..channel.len()].copy_from_slice(channel);
        }
        resample(&mut self.up, &self.low, &mut self.high).expect("the sizes are fixed");
        let high_frames = self.high.len() / 2;
        self.high
            .chunks_mut(high_frames)
            .zip(&mut self.bends)
            .for_each(|(high, bend)| bend.bend(high));
        resample(&mut self.down, &self.high, &mut self.low).expect("the sizes are fixed");
        for (low, channel) in self.low.chunks(BLOCK_FRAMES).zip(block) {
            channel.copy_from_slice(&low[..channel.len()]);
        }
    }
}

fn resample(resampler: &mut Fft<f32>, input: &[f32], output: &mut [f32]) -> Result<(usize, usize)> {
    let frames = output.len() / 2;
    let input = SequentialSlice::new(input, 2, input.len() / 2)?;
    Ok(resampler.process_into_buffer(
        &input,
        &mut SequentialSlice::new_mut(output, 2, frames)?,
        None,
    )?)
}
