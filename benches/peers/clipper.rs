//! What every contender is, and the curve that the peers put at their high rate.

use fearless_simd::{Level, dispatch};
use std::hint::black_box;
use std::time::Instant;

pub use rampdrive_common::analysis::speed::BLOCK_FRAMES;

pub trait Clipper {
    /// At most [`BLOCK_FRAMES`] of two channels, in place.
    fn process(&mut self, block: &mut [&mut [f32]]);

    /// Processes any length, and gives the seconds that it took.
    fn time(&mut self, left: &mut [f32], right: &mut [f32]) -> f64 {
        let start = Instant::now();
        for (left, right) in left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)) {
            self.process(black_box(&mut [left, right]));
        }
        start.elapsed().as_secs_f64()
    }
}

/// Drive and curve, for one channel.
pub trait Bend {
    fn bend(&mut self, samples: &mut [f32]);
}

/// The hard curve at this gain, sample by sample.
#[derive(Clone)]
pub struct PlainClip(pub Level, pub f32);

impl Bend for PlainClip {
    fn bend(&mut self, samples: &mut [f32]) {
        let Self(level, gain) = *self;
        dispatch!(level, _simd => {
            samples.iter_mut().for_each(|x| *x = (*x * gain).clamp(-1.0, 1.0));
        });
    }
}
