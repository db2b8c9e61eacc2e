//! What has played since the editor's last frame, with the input in step with the output.

use crate::tap::Stream;

pub struct Sound {
    pub rate: f64,
    pub channels: usize,
    /// Both interleaved.
    pub input: Vec<f32>,
    pub output: Vec<f32>,
    /// Frame by frame.
    pub clipped_db: Vec<f32>,
}

impl Sound {
    pub fn take(stream: &mut Stream) -> Self {
        let Stream { rate, channels, ref mut samples } = *stream;
        let mut sound = Self { rate, channels, input: vec![], output: vec![], clipped_db: vec![] };
        if let Ok(chunk) = samples.read_chunk(samples.slots()) {
            let (front, back) = chunk.as_slices();
            let frames = chunk.len() / (2 * channels + 1);
            sound.input.reserve(frames * channels);
            sound.output.reserve(frames * channels);
            sound.clipped_db.reserve(frames);
            // The ring holds whole frames, so none lies across its end.
            for frame in [front, back].iter().flat_map(|part| part.chunks_exact(2 * channels + 1)) {
                let (input, output) = frame[..2 * channels].split_at(channels);
                sound.input.extend(input.iter().copied());
                sound.output.extend(output.iter().copied());
                sound.clipped_db.push(frame[2 * channels]);
            }
            chunk.commit_all();
        }
        sound
    }

    pub fn frames(&self) -> usize {
        self.clipped_db.len()
    }
}

#[derive(Default)]
pub struct Delay(Vec<f32>);

impl Delay {
    /// Delays `samples` by `length` of them. A new length starts from silence.
    pub fn apply(&mut self, samples: &mut Vec<f32>, length: usize) {
        if self.0.len() != length {
            self.0 = vec![0.0; length];
        }
        let count = samples.len();
        self.0.append(samples);
        samples.extend(self.0.drain(..count));
    }
}
