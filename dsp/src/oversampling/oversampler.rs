//! Rampdrive's oversampling around a caller's own curve.

use super::cascade::Plan;
use super::design::Filters;
use super::downsampler::Downsampler;
use super::fused::{ANY_STEPS, Pass};
use super::numbers::Float;
use super::route::{self, Route};
use super::top::{self, Room};
use super::upsampler::{Source, Upsampler};
use crate::curve::{ChunkCurve, Shape};
use crate::error::Error;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::simd::*;
use crate::realtime::{Block, CHUNK, copy_sane, sane};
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
    isa: Isa,
    filters: Filters,
    route: Route,
    input: DelayLine,
    upsampler: Upsampler,
    downsampler: Downsampler,
    /// `up` and `down` hold one vector of frames here, at the top rate.
    room: Room,
}

impl Oversampler {
    /// The largest L. Aliasing has long stopped falling there, and the time still grows.
    pub const MOST_FACTOR: u32 = 4096;

    /// Designs the filters and allocates. Nothing else does.
    ///
    /// # Errors
    /// [`Error::SampleRate`], [`Error::ZeroFactor`] or [`Error::FactorTooLarge`].
    pub fn new(sample_rate: f64, front: Front, factor: u32, phase: Phase) -> Result<Self, Error> {
        crate::interpolator::streaming::checked_factor(factor)?;
        if factor > Self::MOST_FACTOR {
            return Err(Error::FactorTooLarge { factor, most: Self::MOST_FACTOR });
        }
        let filters = Filters::new(sample_rate)?;
        let route = Route::new(&filters, front, factor, phase);
        Ok(Self {
            isa: Isa::detect(),
            input: DelayLine::new(Upsampler::history(&filters)),
            upsampler: Upsampler::new(),
            downsampler: Downsampler::new(&filters),
            room: Room::new(route.steps()),
            route,
            filters,
        })
    }

    /// Processes `samples` in place. Inputs that are not finite count as zero.
    ///
    /// `curve` must have no memory: it meets the samples out of order, and some spare ones.
    /// Plain arithmetic in it is vectorised. For a curve with memory there are
    /// [`up`](Self::up) and [`down`](Self::down), which are slower.
    pub fn process(&mut self, samples: &mut [f32], curve: impl Fn(f32) -> f32) {
        const ONES: &Block = &[1.0; CHUNK];
        let curve = ChunkCurve { shape: EachLane(&curve), knee: ONES, bias: ONES };
        let Self { isa, filters, route, input, upsampler, downsampler, room: _ } = self;
        let _flush = FlushDenormals::new();
        let (mut output, mut peaks) = ([0.0; CHUNK], [0.0; CHUNK]);
        for chunk in samples.chunks_mut(CHUNK) {
            let plan = Plan { isa: *isa, filters, route, frames: chunk.len() };
            take_up(plan, chunk, input, upsampler);
            let (input, peaks) = (&upsampler.knots(plan), &mut peaks);
            let pass = Pass {
                plan,
                input,
                gain: ONES,
                level: ONES,
                output: downsampler.rows(plan),
                peaks,
            };
            let numbers = Float::new(route.factor);
            vectorized!(plan.isa, simd => pass.step::<_, ANY_STEPS>(simd, numbers, curve));
            downsampler.process(plan, &mut output);
            chunk.copy_from_slice(&output[..plan.frames]);
        }
    }

    /// Writes [`ratio`](Self::ratio) samples to `high` for each of `low`, in the order of time.
    ///
    /// Returns how many of `low` it took: all, unless `high` has room for fewer.
    ///
    /// ```
    /// use rampdrive_dsp::{Front, Oversampler, Phase};
    ///
    /// let mut oversampler = Oversampler::new(48_000.0, Front::X4, 4, Phase::Linear)?;
    /// let mut samples = [0.5; 256];
    /// let mut high = vec![0.0; samples.len() * oversampler.ratio()];
    /// oversampler.up(&samples, &mut high);
    /// let mut slewed = 0.0;
    /// for sample in &mut high {
    ///     slewed += (*sample - slewed).clamp(-0.001, 0.001);
    ///     *sample = slewed;
    /// }
    /// oversampler.down(&high, &mut samples);
    /// assert!((samples[255] - 0.5).abs() < 1e-4);
    /// # Ok::<(), rampdrive_dsp::Error>(())
    /// ```
    pub fn up(&mut self, low: &[f32], high: &mut [f32]) -> usize {
        let (ratio, frames) = (self.ratio(), low.len().min(high.len() / self.ratio()));
        let Self { isa, filters, route, input, upsampler, room, downsampler: _ } = self;
        let _flush = FlushDenormals::new();
        for (low, high) in low[..frames].chunks(CHUNK).zip(high.chunks_mut(CHUNK * ratio)) {
            let plan = Plan { isa: *isa, filters, route, frames: low.len() };
            take_up(plan, low, input, upsampler);
            vectorized!(plan.isa, simd => {
                let (steps, rows) = (room.steps(route, lanes(simd)), upsampler.rows(plan));
                let vectors = high[..low.len() * ratio].chunks_mut(lanes(simd) * ratio);
                for (frame, high) in vector_starts(simd, low.len()).zip(vectors) {
                    let (numbers, one) = (Float::new(route.factor), splat(simd, 1.0));
                    top::interpolate((simd, numbers), route, rows, frame, one, steps, |x, _| x);
                    for (lane, high) in high.chunks_mut(ratio).enumerate() {
                        let steps = steps[lane..].iter().step_by(lanes(simd));
                        high.iter_mut().zip(steps).for_each(|(sample, &step)| *sample = step);
                    }
                }
            });
        }
        frames
    }

    /// Writes one sample to `low` for each [`ratio`](Self::ratio) of `high`. Inputs that are not
    /// finite count as zero.
    ///
    /// Returns how many it wrote: all of `low`, unless `high` holds fewer.
    pub fn down(&mut self, high: &[f32], low: &mut [f32]) -> usize {
        let (ratio, frames) = (self.ratio(), low.len().min(high.len() / self.ratio()));
        let Self { isa, filters, route, downsampler, room, .. } = self;
        let (_flush, mut output) = (FlushDenormals::new(), [0.0; CHUNK]);
        for (low, high) in low[..frames].chunks_mut(CHUNK).zip(high.chunks(CHUNK * ratio)) {
            let plan = Plan { isa: *isa, filters, route, frames: low.len() };
            vectorized!(plan.isa, simd => {
                let (steps, rows) = (room.steps(route, lanes(simd)), downsampler.rows(plan));
                let vectors = high[..low.len() * ratio].chunks(lanes(simd) * ratio);
                for (frame, high) in vector_starts(simd, low.len()).zip(vectors) {
                    for (lane, high) in high.chunks(ratio).enumerate() {
                        let steps = steps[lane..].iter_mut().step_by(lanes(simd));
                        steps.zip(high).for_each(|(step, &sample)| *step = sane(sample));
                    }
                    top::decimate(simd, route, steps, |x| x, splat(simd, 1.0), rows, frame);
                }
            });
            downsampler.process(plan, &mut output);
            low.copy_from_slice(&output[..plan.frames]);
        }
        frames
    }

    /// Front times L.
    pub fn ratio(&self) -> usize {
        self.route.steps()
    }

    /// The delay in samples, up and down together. Front and L do not change it.
    pub fn latency(&self) -> usize {
        route::latency(&self.filters, self.route.phase)
    }

    /// Forgets all input.
    pub fn reset(&mut self) {
        self.input.clear();
        self.upsampler.clear();
        self.downsampler.clear();
    }
}

/// Takes a chunk up to the front rate.
fn take_up(plan: Plan, chunk: &[f32], input: &mut DelayLine, upsampler: &mut Upsampler) {
    copy_sane(chunk, input.chunk_mut());
    upsampler.process(plan, Source { input, late: 0, bump: None });
    input.advance(plan.frames);
}

#[derive(Clone, Copy)]
struct EachLane<F>(F);

impl<F: Fn(f32) -> f32 + Copy> Shape for EachLane<F> {
    #[inline(always)]
    fn at<S: Simd, V: Vector<S>>(&self, mut x: V, _: V) -> V {
        for lane in x.as_mut_slice() {
            *lane = self.0(*lane);
        }
        x
    }

    #[inline(always)]
    fn biased<S: Simd, V: Vector<S>>(self, knee: V, _: V) -> impl Fn(V) -> V {
        #[inline(always)]
        move |x| self.at(x, knee)
    }
}
