//! Vectors, and the run-time choice of the instructions behind them.
//!
//! A vector always holds consecutive frames. Code that handles vectors must be inlined into a
//! [`vectorized!`] body to get that path's instructions, hence all the `#[inline(always)]`.

use super::CHUNK;
use fearless_simd::Level;
pub use fearless_simd::prelude::*;

/// One AVX-512 register, two of AVX2, or four of SSE2 or NEON.
pub const LANES: usize = 16;
pub type Floats<S> = fearless_simd::f32x16<S>;
pub type Ints<S> = fearless_simd::i32x16<S>;

/// The instructions to use.
#[derive(Clone, Copy, Debug)]
pub enum Path {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    /// NEON, or plain Rust where there are no vectors.
    #[cfg(not(target_arch = "x86_64"))]
    Native(Level),
    #[cfg(test)]
    Portable(fearless_simd::Fallback),
}

impl Path {
    /// The fastest path that this processor has.
    pub fn detect() -> Self {
        let level = Level::try_detect().unwrap_or(Level::baseline());
        #[cfg(target_arch = "x86_64")]
        let path = (level.as_avx512().map(Self::Avx512).or(level.as_avx2().map(Self::Avx2)))
            .unwrap_or_else(|| Self::Sse2(level.as_sse2().expect("x86-64 includes SSE2")));
        #[cfg(not(target_arch = "x86_64"))]
        let path = Self::Native(level);
        path
    }
}

/// Compiles `$body` once per path, and runs the one that `$path` names.
macro_rules! vectorized {
    ($path:expr, $simd:ident => $body:expr) => {{
        use $crate::realtime::simd::Path;
        match $path {
            #[cfg(target_arch = "x86_64")]
            Path::Avx512($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(target_arch = "x86_64")]
            Path::Avx2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(target_arch = "x86_64")]
            Path::Sse2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(not(target_arch = "x86_64"))]
            Path::Native(level) => fearless_simd::dispatch!(level, $simd => $body),
            #[cfg(test)]
            Path::Portable($simd) => $crate::realtime::simd::out_of_line(|| $body),
        }
    }};
}
pub(crate) use vectorized;

/// Inlined into the other paths' bodies, the portable one takes minutes to compile.
#[cfg(test)]
#[inline(never)]
pub fn out_of_line<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// The first frame of each vector that it takes to cover `frames`.
#[inline(always)]
pub fn vector_starts(frames: usize) -> impl Iterator<Item = usize> {
    // The bound lets the compiler drop the index checks.
    (0..frames.div_ceil(LANES).min(CHUNK / LANES)).map(|vector| vector * LANES)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> Floats<S> {
    Floats::from_slice(simd, &samples[at..at + LANES])
}

#[inline(always)]
pub fn store<S: Simd>(vector: Floats<S>, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..at + LANES]);
}

/// `value`, kept between `low` and `high`.
#[inline(always)]
pub fn limit<S: Simd>(value: Floats<S>, low: Floats<S>, high: Floats<S>) -> Floats<S> {
    value.max(low).min(high)
}
