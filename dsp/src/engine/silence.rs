//! Lets the engine sleep through digital silence.
//!
//! It falls asleep and wakes on exact frames, so the block size cannot change what it remembers.

pub struct Silence {
    tail: usize,
    /// The silent frames that it still takes to fall asleep.
    awake_for: usize,
}

impl Silence {
    /// Asleep at first, and again after `tail` frames of silence.
    pub fn new(tail: usize) -> Self {
        Self { tail, awake_for: 0 }
    }

    /// Shortens a chunk of `frames` from `start`, so that it is spent all asleep or all awake.
    pub fn limit(&mut self, channels: &[&mut [f32]], start: usize, frames: usize) -> usize {
        if self.is_asleep() {
            let chunks = channels.iter().map(|channel| &channel[start..][..frames]);
            let sounding = chunks.filter(|chunk| !is_silent(chunk));
            match sounding.filter_map(|chunk| chunk.iter().position(is_sound)).min() {
                Some(0) => self.awake_for = self.tail,
                first => return first.unwrap_or(frames),
            }
        }
        frames.min(self.awake_for)
    }

    pub fn is_asleep(&self) -> bool {
        self.awake_for == 0
    }

    /// Takes note of a chunk of input.
    pub fn listen(&mut self, channels: &[&mut [f32]], start: usize, frames: usize) {
        self.awake_for -= frames;
        for chunk in channels.iter().map(|channel| &channel[start..][..frames]) {
            if is_sound(&chunk[frames - 1]) || !is_silent(chunk) {
                let since = chunk.iter().rev().position(is_sound).unwrap_or(frames);
                self.awake_for = self.awake_for.max(self.tail - since);
            }
        }
    }
}

/// Even a negative zero is something that bypass must pass on.
fn is_sound(sample: &f32) -> bool {
    sample.to_bits() != 0
}

fn is_silent(samples: &[f32]) -> bool {
    samples.iter().fold(0, |bits, sample| bits | sample.to_bits()) == 0
}
