//! Vectors, and the run-time choice of the instructions behind them.
//!
//! A vector always holds consecutive frames. Code that handles vectors must be inlined into a
//! [`vectorized!`] body to get the chosen instructions, hence all the `#[inline(always)]`. Such code
//! imports this whole module, as a prelude.

use super::CHUNK;
use super::peaks::FrameSet;
pub use fearless_simd::prelude::*;

/// One register: 16 lanes with AVX-512, 8 with AVX2, and 4 with SSE2 or NEON. Wider vectors would
/// not leave the hot loops enough registers.
pub type Floats<S> = <S as Simd>::f32s;
pub type Ints<S> = <S as Simd>::i32s;
pub type Masks<S> = <S as Simd>::mask32s;
/// No vector has more lanes than this.
pub const MOST_LANES: usize = 16;

/// [`Floats`] as a trait. A function that takes only `Floats<S>` cannot infer `S`, but with this it can.
pub trait Vector<S: Simd>: SimdFloat<S, Element = f32> {}
impl<S: Simd, V: SimdFloat<S, Element = f32>> Vector<S> for V {}

/// The instruction set that vectors use.
///
/// The crate's unit tests have only portable code, which takes minutes to compile. They compare it
/// with the crate as it is otherwise built.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    #[cfg(all(target_arch = "x86_64", not(test)))]
    Avx512(fearless_simd::Avx512),
    #[cfg(all(target_arch = "x86_64", not(test)))]
    Avx2(fearless_simd::Avx2),
    #[cfg(all(target_arch = "x86_64", not(test)))]
    Sse2(fearless_simd::Sse2),
    /// NEON, or portable code where there are no vectors.
    #[cfg(not(any(target_arch = "x86_64", test)))]
    Native(fearless_simd::Level),
    #[cfg(test)]
    Portable(fearless_simd::Fallback),
}

impl Isa {
    /// The fastest that this processor has.
    pub fn detect() -> Self {
        Self::available().next().expect("the last needs no more than the build target has").1
    }

    pub fn lanes(self) -> usize {
        vectorized!(self, simd => lanes(simd))
    }

    /// All that this processor has, with their names, the fastest first.
    pub fn available() -> impl Iterator<Item = (&'static str, Self)> {
        #[cfg(not(test))]
        let level = fearless_simd::Level::try_detect().unwrap_or(fearless_simd::Level::baseline());
        #[cfg(all(target_arch = "x86_64", not(test)))]
        let all = [
            ("AVX-512", level.as_avx512().map(Self::Avx512)),
            ("AVX2", level.as_avx2().map(Self::Avx2)),
            ("SSE2", level.as_sse2().map(Self::Sse2)),
        ];
        #[cfg(not(any(target_arch = "x86_64", test)))]
        let all = [("native", Some(Self::Native(level)))];
        #[cfg(test)]
        let all = [("portable", Some(Self::Portable(fearless_simd::Fallback::new())))];
        all.into_iter().filter_map(|(name, isa)| Some((name, isa?)))
    }
}

/// Compiles `$body` once per instruction set, and runs the one that `$isa` names.
macro_rules! vectorized {
    ($isa:expr, $simd:ident => $body:expr) => {{
        use $crate::realtime::simd::Isa;
        match $isa {
            #[cfg(all(target_arch = "x86_64", not(test)))]
            Isa::Avx512($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(all(target_arch = "x86_64", not(test)))]
            Isa::Avx2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(all(target_arch = "x86_64", not(test)))]
            Isa::Sse2($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            #[cfg(not(any(target_arch = "x86_64", test)))]
            Isa::Native(level) => fearless_simd::dispatch!(level, $simd => $body),
            #[cfg(test)]
            Isa::Portable($simd) => $crate::realtime::simd::out_of_line(|| $body),
        }
    }};
}
pub(crate) use vectorized;

/// Inlined into each other, portable bodies take even longer to compile.
#[cfg(test)]
#[inline(never)]
pub fn out_of_line<T>(body: impl FnOnce() -> T) -> T {
    body()
}

#[inline(always)]
pub fn lanes<S: Simd>(_: S) -> usize {
    Floats::<S>::LEN
}

/// The first frame of each vector that it takes to cover `frames`.
#[inline(always)]
pub fn vector_starts<S: Simd>(simd: S, frames: usize) -> impl Iterator<Item = usize> {
    // The bound lets the compiler drop the index checks.
    let count = frames.div_ceil(lanes(simd)).min(CHUNK / lanes(simd));
    (0..count).map(|vector| vector * Floats::<S>::LEN)
}

#[inline(always)]
pub fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    Floats::<S>::splat(simd, value)
}

#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32], at: usize) -> Floats<S> {
    Floats::<S>::from_slice(simd, &samples[at..at + lanes(simd)])
}

#[inline(always)]
pub fn store<S: Simd, V: Vector<S>>(vector: V, samples: &mut [f32], at: usize) {
    vector.store_slice(&mut samples[at..at + V::LEN]);
}

/// For the vector at `frame`, this picks its first argument in `frames`, and else its second.
#[inline(always)]
pub fn select_frames<S: Simd>(
    simd: S,
    frames: FrameSet,
    frame: usize,
) -> impl Fn(Floats<S>, Floats<S>) -> Floats<S> {
    let mask = Masks::<S>::from_bitmask(simd, (frames >> frame) as u64);
    #[inline(always)]
    move |chosen, other| mask.select(chosen, other)
}

/// `value`, kept between `low` and `high`.
#[inline(always)]
pub fn limit<S: Simd, V: Vector<S>>(value: V, low: V, high: V) -> V {
    value.max(low).min(high)
}
