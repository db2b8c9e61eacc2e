//! The engine as programs see it. `chain` does the work.

mod adapters;
#[cfg(test)]
mod tests;
mod timing;

pub use timing::Timing;

use crate::chain::Chain;
use crate::context::Context;
use crate::controls::Layout;
use crate::error::Error;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::{Block, CHUNK};
use crate::settings::Settings;
use crate::stages::meter::Clipped;
use alloc::{boxed::Box, vec};

const MOST_CHANNELS: usize = 32;

/// The clipper. Only [`new`](Self::new) allocates, and no method locks, waits or panics.
///
/// ```
/// use rampdrive_dsp::{Curve, Engine, Settings};
///
/// let mut settings = Settings::default();
/// settings.curve = Curve::Hard;
/// settings.ceiling_db = -6.0;
/// let mut engine = Engine::new(48_000.0, 2, &settings)?;
///
/// let (mut left, mut right) = ([1.0; 512], [-1.0; 512]);
/// engine.process(&mut [&mut left, &mut right]);
/// assert!(left.iter().all(|&sample| sample < 0.502));
/// assert!(left[engine.latency() + 100] > 0.4);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
pub struct Engine {
    pub(crate) chain: Chain,
    /// Sound in another format passes through here, a chunk for each channel.
    converted: Box<[Block]>,
}

impl Engine {
    /// Designs the filters and allocates for the largest setting.
    ///
    /// # Errors
    /// [`Error::SampleRate`] or [`Error::Channels`].
    pub fn new(sample_rate: f64, channels: usize, settings: &Settings) -> Result<Self, Error> {
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(Error::Channels(channels));
        }
        let chain = Chain::new(Context::new(sample_rate)?, channels, settings);
        Ok(Self { chain, converted: vec![[0.0; CHUNK]; channels].into() })
    }

    /// Moves to `settings` from the next sample on, without a click. Numbers glide for 20 ms and
    /// switches cross-fade. Calling this with the same settings costs next to nothing.
    pub fn set(&mut self, settings: &Settings) {
        self.chain.set(settings);
    }

    /// Makes the engine equal to a new one with the settings last given.
    pub fn reset(&mut self) {
        self.chain.reset();
    }

    /// Processes one slice per channel in place. How the input is split changes nothing.
    ///
    /// NaN, infinities and values beyond +120 dBFS count as zero. Missing channels count as
    /// silent. Extra channels, and samples past the shortest channel's end, are left alone.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let _flush = FlushDenormals::new();
        let (channels, length) = usable(channels, self.chain.channels());
        self.chain.process(channels, length);
    }

    /// The delay in frames, as [`Timing::latency`] gives it for the settings last given.
    pub fn latency(&self) -> usize {
        Chain::latency_of(&self.chain.context, Layout::of(self.chain.settings()))
    }

    /// How many frames the output can go on after the input falls silent, at any setting.
    pub fn tail(&self) -> usize {
        Chain::tail_of(&self.chain.context)
    }

    /// The lowest gain that the guard has applied since the last call: 1 if it did nothing.
    pub fn take_guard_gain(&mut self) -> f32 {
        self.chain.take_guard_gain()
    }

    /// The most that was taken off a sample peak since the last call.
    pub fn take_clipped(&mut self) -> Clipped {
        self.chain.take_clipped()
    }
}

/// The first `most` of `channels`, and the length of the shortest of them.
fn usable<'a, 'b, T>(
    channels: &'a mut [&'b mut [T]],
    most: usize,
) -> (&'a mut [&'b mut [T]], usize) {
    let count = channels.len().min(most);
    let length = channels[..count].iter().map(|channel| channel.len()).min().unwrap_or(0);
    (&mut channels[..count], length)
}
