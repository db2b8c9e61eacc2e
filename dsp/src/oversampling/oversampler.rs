//! Rampdrive's oversampling around a caller's own curve.

use super::cascade::Plan;
use super::design::Filters;
use super::fall::Fall;
use super::fused::{Controls, Pass};
use super::numbers::Float;
use super::rise::{Rise, Source};
use super::route::{self, Route};
use crate::curve::Shape;
use crate::error::Error;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::simd::{Floats, Path, Simd, SimdBase, vectorized};
use crate::realtime::{Block, CHUNK, copy_sane};
use crate::settings::{Front, Phase};

/// Runs a curve of your own on one channel, at Front x L times the sample rate.
///
/// ```
/// use rampdrive_dsp::{Front, Oversampler, Phase};
///
/// let mut oversampler = Oversampler::new(48_000.0, Front::X8, 8, Phase::Linear)?;
/// let mut samples = [0.5; 256];
/// oversampler.process(&mut samples, |x| x / (1.0 + x.abs()));
/// assert!((samples[255] - 1.0 / 3.0).abs() < 1e-4);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
pub struct Oversampler {
    path: Path,
    filters: Filters,
    route: Route,
    input: DelayLine,
    rise: Rise,
    fall: Fall,
}

impl Oversampler {
    /// Designs the filters and allocates. Nothing else does.
    ///
    /// # Errors
    /// [`Error::SampleRate`] or [`Error::ZeroFactor`].
    pub fn new(sample_rate: f64, front: Front, factor: u32, phase: Phase) -> Result<Self, Error> {
        crate::interpolator::streaming::checked_factor(factor)?;
        let filters = Filters::new(sample_rate)?;
        Ok(Self {
            path: Path::detect(),
            route: Route::new(&filters, front, factor, phase),
            input: DelayLine::new(Rise::reach(&filters)),
            rise: Rise::new(),
            fall: Fall::new(&filters),
            filters,
        })
    }

    /// Processes `samples` in place. Inputs that are not finite count as zero.
    ///
    /// `curve` must have no memory: it meets the samples out of order, and some spare ones.
    /// Plain arithmetic in it is vectorised.
    pub fn process(&mut self, samples: &mut [f32], curve: impl Fn(f32) -> f32) {
        const ONES: &Block = &[1.0; CHUNK];
        let controls = Controls { gain: ONES, knee: ONES, bias: ONES, level: ONES, straight: None };
        let Self { path, ref filters, ref route, ref mut input, ref mut rise, ref mut fall } =
            *self;
        let shape = EachLane(curve);
        let _flush = FlushDenormals::new();
        let (mut output, mut peaks) = ([0.0; CHUNK], [0.0; CHUNK]);
        for chunk in samples.chunks_mut(CHUNK) {
            let frames = chunk.len();
            copy_sane(chunk, input.chunk_mut());
            let plan = Plan { path, filters, route, frames };
            rise.process(plan, Source { input, late: 0, bump: None });
            let pass = Pass {
                plan,
                input: rise.rows(plan),
                output: fall.decimator(plan),
                peaks: &mut peaks,
            };
            vectorized!(path, simd => pass.run(simd, Float::new(route.factor), &shape, controls));
            fall.process(plan, &mut output);
            input.advance(frames);
            chunk.copy_from_slice(&output[..frames]);
        }
    }

    /// The delay in samples. Front and L do not change it.
    pub fn latency(&self) -> usize {
        route::latency(&self.filters, self.route.phase)
    }

    /// Forgets all input.
    pub fn reset(&mut self) {
        self.input.clear();
        self.rise.clear();
        self.fall.clear();
    }
}

struct EachLane<F>(F);

impl<F: Fn(f32) -> f32> Shape for EachLane<F> {
    #[inline(always)]
    fn at<S: Simd>(&self, mut x: Floats<S>, _: Floats<S>) -> Floats<S> {
        for lane in x.as_mut_slice() {
            *lane = self.0(*lane);
        }
        x
    }

    #[inline(always)]
    fn biased<S: Simd>(&self, x: Floats<S>, knee: Floats<S>, _: Floats<S>) -> Floats<S> {
        self.at(x, knee)
    }
}
