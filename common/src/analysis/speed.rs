//! What processing costs on this machine.

use std::hint::black_box;
use std::time::Instant;

/// The block size at which costs are quoted.
pub const BLOCK_FRAMES: usize = 128;

/// Two channels of noise, and room to process them in place again and again.
pub struct StereoRun {
    input: [Vec<f32>; 2],
    work: [Vec<f32>; 2],
}

impl StereoRun {
    /// Long enough to time, and short enough that some runs are never interrupted.
    pub const FRAMES: usize = 8192;

    pub fn of_noise(amplitude: f32) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sample = || amplitude * (2.0 * random.f32() - 1.0);
        let input = [(); 2].map(|()| (0..Self::FRAMES).map(|_| sample()).collect::<Vec<f32>>());
        Self { work: input.clone(), input }
    }

    /// One pass through `process` in blocks of `block` frames, in nanoseconds per frame.
    pub fn time(&mut self, block: usize, mut process: impl FnMut(&mut [&mut [f32]])) -> f64 {
        self.work.clone_from(&self.input);
        let [left, right] = &mut self.work;
        let start = Instant::now();
        for (left, right) in left.chunks_mut(block).zip(right.chunks_mut(block)) {
            process(black_box(&mut [left, right]));
        }
        start.elapsed().as_secs_f64() * 1e9 / Self::FRAMES as f64
    }
}
