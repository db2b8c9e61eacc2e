//! The FFT of a real signal whose length is a power of two. Neither way scales its result, and
//! each may spoil its input.

pub use backend::Fft;
pub use microfft::Complex32;

/// `realfft` has vector paths, and needs `std`.
#[cfg(all(feature = "std", not(test)))]
mod backend {
    use super::Complex32;
    use alloc::{boxed::Box, sync::Arc, vec};
    use core::panic::AssertUnwindSafe;
    use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

    /// A plan never changes, so it cannot be left broken by a panic.
    pub struct Fft {
        forward: AssertUnwindSafe<Arc<dyn RealToComplex<f32>>>,
        inverse: AssertUnwindSafe<Arc<dyn ComplexToReal<f32>>>,
        scratch: Box<[Complex32]>,
    }

    // The only errors are wrong lengths, and an imaginary part at DC, which is then taken as zero.
    impl Fft {
        pub fn new(size: usize) -> Self {
            let mut planner = RealFftPlanner::new();
            let (forward, inverse) =
                (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
            let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
            Self {
                forward: AssertUnwindSafe(forward),
                inverse: AssertUnwindSafe(inverse),
                scratch: vec![Complex32::ZERO; scratch].into(),
            }
        }

        pub fn forward(&mut self, samples: &mut [f32], bins: &mut [Complex32]) {
            let _ = self.forward.process_with_scratch(samples, bins, &mut self.scratch);
        }

        pub fn inverse(&mut self, bins: &mut [Complex32], samples: &mut [f32]) {
            let _ = self.inverse.process_with_scratch(bins, samples, &mut self.scratch);
        }
    }
}

/// `microfft` is portable, and several times slower.
#[cfg(any(not(feature = "std"), test))]
mod backend {
    use super::Complex32;
    use microfft::real::*;

    pub struct Fft;

    impl Fft {
        pub fn new(_size: usize) -> Self {
            Self
        }

        pub fn forward(&mut self, samples: &mut [f32], bins: &mut [Complex32]) {
            macro_rules! by_size {
                ($($transform:ident)*) => {$(
                    if let Ok(samples) = (&mut *samples).try_into() {
                        let packed = $transform(samples);
                        bins[..packed.len()].copy_from_slice(packed);
                    }
                )*};
            }
            by_size!(rfft_32 rfft_64 rfft_128 rfft_256 rfft_512 rfft_1024 rfft_2048 rfft_4096 rfft_8192 rfft_16384);
            // The last bin is packed into the first.
            bins[samples.len() / 2] = core::mem::take(&mut bins[0].im).into();
        }

        /// The real less the imaginary part is Hartley's transform, which is its own inverse.
        pub fn inverse(&mut self, bins: &mut [Complex32], samples: &mut [f32]) {
            hartley(bins, samples);
            self.forward(samples, bins);
            hartley(bins, samples);
        }
    }

    fn hartley(bins: &[Complex32], values: &mut [f32]) {
        let size = values.len();
        for (index, bin) in bins.iter().enumerate() {
            values[(size - index) % size] = bin.re + bin.im;
            values[index] = bin.re - bin.im;
        }
    }
}
