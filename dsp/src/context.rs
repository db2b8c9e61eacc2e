//! What all stages share, fixed for the life of an engine.

use crate::controls::AutoGain;
use crate::error::Error;
use crate::oversampling::design::Filters;
use crate::realtime::frames_in;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::*;

/// A number takes this long to get to a new value.
const GLIDE_MS: f64 = 20.0;
/// A switch takes this long to cross-fade.
const FADE_MS: f64 = 10.0;

pub struct Context {
    pub isa: Isa,
    /// The base rate is this many Hz.
    pub sample_rate: f64,
    pub filters: Filters,
    pub auto_gain: AutoGain,
}

impl Context {
    pub fn new(sample_rate: f64) -> Result<Self, Error> {
        let filters = Filters::new(sample_rate)?;
        Ok(Self { isa: Isa::detect(), sample_rate, filters, auto_gain: AutoGain::new() })
    }

    /// A time as a whole number of frames, at least one.
    pub fn frames_in(&self, milliseconds: f64) -> usize {
        frames_in(milliseconds, self.sample_rate)
    }

    /// A ramp for a gain or a frequency, which glides evenly in dB or octaves.
    pub fn scale_ramp(&self) -> Ramp {
        Ramp::new(Slope::Exponential, self.frames_in(GLIDE_MS))
    }

    /// A ramp for a share, which may be zero or negative.
    pub fn share_ramp(&self) -> Ramp {
        Ramp::new(Slope::Linear, self.frames_in(GLIDE_MS))
    }

    /// A ramp for a cross-fade.
    pub fn fade_ramp(&self) -> Ramp {
        Ramp::new(Slope::Linear, self.frames_in(FADE_MS))
    }
}
