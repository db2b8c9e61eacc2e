//! What has played since the editor's last frame.

use crate::tap::Stream;

#[derive(Clone)]
pub struct Sound {
    pub rate: f64,
    pub channels: usize,
    /// Both interleaved.
    pub input: Vec<f32>,
    pub output: Vec<f32>,
    /// Frame by frame, in step with the input.
    pub clipped_db: Vec<f32>,
}

impl Sound {
    pub fn take(stream: &mut Stream) -> Self {
        let Stream { rate, channels, ref mut samples } = *stream;
        let samples: Vec<f32> = samples.read_chunk(samples.slots()).into_iter().flatten().collect();
        let slots = |first: usize, count: usize| {
            samples
                .chunks_exact(2 * channels + 1)
                .flat_map(|frame| &frame[first..][..count])
                .copied()
                .collect()
        };
        let (input, output) = (slots(0, channels), slots(channels, channels));
        Self { rate, channels, input, output, clipped_db: slots(2 * channels, 1) }
    }

    pub fn frames(&self) -> usize {
        self.clipped_db.len()
    }
}
