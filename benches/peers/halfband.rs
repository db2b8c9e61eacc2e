//! A clipper oversampled by the `halfband` crate, set up as a careful user would.

use crate::clipper::{Bend, Clipper};
use halfband::{fir, iir};

/// Just enough for 64x, whose own aliasing is at -97 dB. Rampdrive's filters have 124.
const ATTENUATION_DB: f64 = 100.0;
const PASSBAND_HZ: f64 = 20_000.0;

pub struct Halfband<B> {
    channels: [(Vec<Box<dyn Stage>>, B); 2],
    /// One for each rate.
    buffers: Vec<Vec<f32>>,
}

#[derive(Clone, Copy)]
pub enum Filter {
    Iir,
    Fir,
}

impl<B: Clone> Halfband<B> {
    /// Each stage is as short as its own transition band allows.
    pub fn new(filter: Filter, times: u32, rate: f64, bend: &B) -> Self {
        let stage = |index: u32| stage(filter, 0.5 - PASSBAND_HZ / rate / f64::from(1 << index));
        let channels = [(); 2].map(|()| ((0..times.ilog2()).map(stage).collect(), bend.clone()));
        Self { channels, buffers: vec![Vec::new(); times.ilog2() as usize + 1] }
    }
}

impl<B: Bend> Clipper for Halfband<B> {
    fn process(&mut self, block: &mut [&mut [f32]]) {
        for (samples, (stages, bend)) in block.iter_mut().zip(&mut self.channels) {
            for (index, buffer) in self.buffers.iter_mut().enumerate() {
                buffer.resize(samples.len() << index, 0.0);
            }
            self.buffers[0].copy_from_slice(samples);
            for (index, stage) in stages.iter_mut().enumerate() {
                let (low, high) = self.buffers.split_at_mut(index + 1);
                stage.up(&low[index], &mut high[0]);
            }
            bend.bend(&mut self.buffers[stages.len()]);
            for (index, stage) in stages.iter_mut().enumerate().rev() {
                let (low, high) = self.buffers.split_at_mut(index + 1);
                stage.down(&high[0], &mut low[index]);
            }
            samples.copy_from_slice(&self.buffers[0]);
        }
    }
}

/// Compiles `work` for AVX2 and FMA too, and runs that where the processor has them.
#[inline(always)]
fn with_avx2(work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        #[target_feature(enable = "avx2,fma")]
        fn run(work: impl FnOnce()) {
            work();
        }
        // SAFETY: SIMD. Both features were detected just above.
        return unsafe { run(work) };
    }
    work();
}

trait Stage {
    fn up(&mut self, low: &[f32], high: &mut [f32]);
    fn down(&mut self, high: &[f32], low: &mut [f32]);
}

macro_rules! impl_stage {
    ([$($generics:tt)*] $pair:ty) => {
        impl<$($generics)*> Stage for $pair {
            fn up(&mut self, low: &[f32], high: &mut [f32]) {
                with_avx2(#[inline(always)] || self.0.process_block(low, high));
            }

            fn down(&mut self, high: &[f32], low: &mut [f32]) {
                with_avx2(#[inline(always)] || self.1.process_block(high, low));
            }
        }
    };
}
impl_stage!([P: iir::Polyphase] (iir::Upsampler<P>, iir::Downsampler<P>));
impl_stage!([const N: usize] (fir::Upsampler<N>, fir::Downsampler<N>));

/// The crate takes lengths as types, so this picks the first one that is long enough.
fn stage(filter: Filter, transition: f64) -> Box<dyn Stage> {
    macro_rules! first_that_fits {
        ($needed:expr, $design:expr, $($length:literal $up:ty, $down:ty;)*) => {{
            $(if $needed <= $length {
                let taps = $design($length);
                return Box::new((<$up>::new(&taps), <$down>::new(&taps)));
            })*
            panic!("no filter type has {} coefficients", $needed)
        }};
    }
    macro_rules! fir_lengths {
        ($($length:literal)*) => {
            first_that_fits!(
                fir::design::kaiser_spec(ATTENUATION_DB, transition).len(),
                |length| fir::design::kaiser_attenuation(length, ATTENUATION_DB),
                $($length fir::Upsampler<$length>, fir::Downsampler<$length>;)*
            )
        };
    }
    match filter {
        Filter::Fir => fir_lengths!(3 4 5 6 7 8 10 12 14 16 20 24 36 48 72),
        Filter::Iir => first_that_fits!(
            iir::design::coefs_spec(ATTENUATION_DB, transition).len(),
            |length| iir::design::coefs_transition(length, transition),
            2 iir::Upsampler2, iir::Downsampler2;
            3 iir::Upsampler3, iir::Downsampler3;
            4 iir::Upsampler4, iir::Downsampler4;
            7 iir::Upsampler7, iir::Downsampler7;
            9 iir::Upsampler9, iir::Downsampler9;
        ),
    }
}
