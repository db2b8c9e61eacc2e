//! Building blocks for code that runs on the audio thread.

pub mod delay_line;
pub mod denormals;
pub mod extremes;
pub mod lookup;
pub mod peaks;
pub mod ramp;
pub mod simd;

/// The most frames worked on at once. Longer blocks are cut up, so that all stays in the cache.
pub const CHUNK: usize = 128;

/// One value per frame of a chunk. Values past the chunk's end are stale but finite, and no
/// result may depend on them.
pub type Block = [f32; CHUNK];

/// Anything larger (+120 dBFS) is a fault upstream, not sound.
const LARGEST_SAMPLE: f32 = 1e6;

/// Silence in place of NaN, infinities and absurd values.
#[inline(always)]
pub fn sane(sample: f32) -> f32 {
    if sample.abs() <= LARGEST_SAMPLE { sample } else { 0.0 }
}

/// Copies `input`, made [`sane`].
#[inline(always)]
pub fn copy_sane(input: &[f32], output: &mut [f32]) {
    for (output, &sample) in output.iter_mut().zip(input) {
        *output = sane(sample);
    }
}

/// Moves `signal` towards `other`, by the share in `amounts`.
pub fn cross_fade(signal: &mut [f32], other: &[f32], amounts: &Block) {
    for ((sample, other), amount) in signal.iter_mut().zip(other).zip(amounts) {
        *sample = *sample * (1.0 - amount) + other * amount;
    }
}

/// Fills `product` with `a` times `b`, frame by frame.
pub fn multiply(a: &Block, b: &Block, product: &mut [f32]) {
    product.iter_mut().zip(a).zip(b).for_each(|((product, a), b)| *product = a * b);
}

/// `f32::max` without its care for NaN, which would keep a loop from vectorising well.
#[inline(always)]
pub fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The same for `f32::min`.
#[inline(always)]
pub fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// A time as a whole number of frames, at least one.
pub fn frames_in(milliseconds: f64, sample_rate: f64) -> usize {
    ((milliseconds * sample_rate / 1000.0) as usize).max(1)
}

/// A corner frequency as the bilinear transform takes it, for a filter that runs at `times` the
/// sample rate. It is kept below half the sample rate.
pub fn warped(hz: f32, sample_rate: f64, times: u32) -> f32 {
    let cycles = (f64::from(hz) / sample_rate).min(0.45) / f64::from(times);
    libm::tan(core::f64::consts::PI * cycles) as f32
}
