//! What voices share, fixed for the life of an engine.

use super::auto_gain::AutoGain;
use super::detail::Kernel;
use crate::error::Error;
use crate::oversampling::design::Filters;
use crate::oversampling::route::{self, Route};
use crate::realtime::frames_in;
use crate::realtime::simd::{LANES, Path};
use crate::settings::{Phase, Settings};

const GLIDE_MS: f64 = 20.0;

pub struct Context {
    pub path: Path,
    pub sample_rate: f64,
    pub filters: Filters,
    pub auto_gain: AutoGain,
    pub detail: Kernel,
    /// The delay that Detail's look-ahead needs on top of the first half-band's: none up to 48 kHz.
    pub padding: usize,
    /// The most skipped frames that an oversampler has to make up for.
    pub catch_up_frames: usize,
    pub glide_frames: usize,
}

impl Context {
    pub fn new(sample_rate: f64) -> Result<Self, Error> {
        let (filters, auto_gain) = (Filters::new(sample_rate)?, AutoGain::new());
        let detail = Kernel::new(sample_rate);
        let padding = detail.look_ahead().saturating_sub(filters.fir[0].len());
        Ok(Self {
            path: Path::detect(),
            catch_up_frames: route::memory(&filters).next_multiple_of(LANES),
            glide_frames: frames_in(GLIDE_MS, sample_rate),
            sample_rate,
            filters,
            auto_gain,
            detail,
            padding,
        })
    }

    /// A voice's latency.
    pub fn latency(&self, phase: Phase) -> usize {
        route::latency(&self.filters, phase) + self.padding_in(phase)
    }

    pub fn route(&self, settings: &Settings) -> Route {
        let mut route = Route::new(&self.filters, settings.front, settings.factor, settings.phase);
        route.input_delay += self.padding_in(settings.phase);
        route
    }

    fn padding_in(&self, phase: Phase) -> usize {
        if phase == Phase::Linear { self.padding } else { 0 }
    }
}
