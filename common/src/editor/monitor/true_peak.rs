//! The true peak that the guard holds, of sound that comes in pieces.

use crate::tap::by_side;
use std::f32::consts::FRAC_PI_2;

/// A piece's ends are faded, since a cut would ring and read as an over.
const FADE_FRAMES: usize = 32;
/// Pieces overlap so far that each frame is clear of the fades, and of the filter's reach, in one.
const OVERLAP_FRAMES: usize = 4 * FADE_FRAMES;

#[derive(Default)]
pub struct TruePeakMeter {
    /// Interleaved.
    samples: Vec<f32>,
    frames_to_skip: usize,
}

impl TruePeakMeter {
    /// After this many more frames, the sound will not follow on from what came before.
    pub fn expect_cut(&mut self, frames: usize) {
        *self = Self { samples: Vec::new(), frames_to_skip: frames };
    }

    /// Returns the true peaks, left and right.
    pub fn add(&mut self, interleaved: &[f32], channels: usize) -> [f32; 2] {
        let skipped = self.frames_to_skip.min(interleaved.len() / channels);
        self.frames_to_skip -= skipped;
        self.samples.drain(..self.samples.len().saturating_sub(OVERLAP_FRAMES * channels));
        self.samples.extend(&interleaved[skipped * channels..]);
        by_side((0..channels).map(|channel| {
            let mut line =
                Vec::from_iter(self.samples.chunks_exact(channels).map(|it| it[channel]));
            let length = line.len();
            for frame in 0..FADE_FRAMES.min(length) {
                let gain = (FRAC_PI_2 * frame as f32 / FADE_FRAMES as f32).sin().powi(2);
                line[frame] *= gain;
                line[length - 1 - frame] *= gain;
            }
            rampdrive_dsp::true_peak(&line)
        }))
    }
}
