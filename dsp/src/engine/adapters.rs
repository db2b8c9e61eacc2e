//! Sound that is interleaved, or in `f64`. None of this allocates.

use super::{Engine, MOST_CHANNELS, usable};
use crate::realtime::CHUNK;
use crate::realtime::denormals::FlushDenormals;

impl Engine {
    /// Like [`process`](Self::process), for `f64`. The engine itself has the precision of `f32`.
    pub fn process_f64(&mut self, channels: &mut [&mut [f64]]) {
        let (channels, length) = usable(channels, self.converted.len());
        for start in (0..length).step_by(CHUNK) {
            let frames = start..length.min(start + CHUNK);
            for (block, channel) in self.converted.iter_mut().zip(&*channels) {
                block.iter_mut().zip(&channel[frames.clone()]).for_each(|(to, &x)| *to = x as f32);
            }
            self.process_converted(channels.len(), frames.len());
            for (block, channel) in self.converted.iter().zip(&mut *channels) {
                channel[frames.clone()].iter_mut().zip(block).for_each(|(to, &x)| *to = x.into());
            }
        }
    }

    /// Like [`process`](Self::process), for frames that each hold one sample of every channel.
    /// A frame at the end that is not whole is left alone.
    pub fn process_interleaved(&mut self, samples: &mut [f32]) {
        self.process_frames(samples, |sample| sample);
    }

    /// Like [`process_interleaved`](Self::process_interleaved), for `f64`.
    pub fn process_interleaved_f64(&mut self, samples: &mut [f64]) {
        self.process_frames(samples, |sample| sample as f32);
    }

    fn process_frames<T: Copy + From<f32>>(
        &mut self,
        samples: &mut [T],
        narrow: impl Fn(T) -> f32,
    ) {
        let channels = self.converted.len();
        for chunk in samples.chunks_mut(CHUNK * channels) {
            for (channel, block) in self.converted.iter_mut().enumerate() {
                let pairs = block.iter_mut().zip(chunk.chunks_exact(channels));
                pairs.for_each(|(sample, frame)| *sample = narrow(frame[channel]));
            }
            self.process_converted(channels, chunk.len() / channels);
            for (channel, block) in self.converted.iter().enumerate() {
                let pairs = block.iter().zip(chunk.chunks_exact_mut(channels));
                pairs.for_each(|(&sample, frame)| frame[channel] = sample.into());
            }
        }
    }

    fn process_converted(&mut self, channels: usize, frames: usize) {
        let mut blocks = self.converted.iter_mut().map(|block| &mut block[..]);
        let mut slices: [_; MOST_CHANNELS] =
            core::array::from_fn(|_| blocks.next().unwrap_or_default());
        let _flush = FlushDenormals::new();
        self.chain.process(&mut slices[..channels], frames);
    }
}
