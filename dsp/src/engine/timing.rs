//! Latency and tail, for programs that must know them before they have an engine.

use crate::chain::Chain;
use crate::context::Context;
use crate::controls::Layout;
use crate::error::Error;
use crate::settings::Settings;

/// What an [`Engine`](crate::Engine) at one sample rate would report, without building one.
/// Only [`new`](Self::new) allocates.
///
/// ```
/// use rampdrive_dsp::{Settings, Timing};
///
/// assert_eq!(Timing::new(48_000.0)?.latency(&Settings::default()), 109);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
pub struct Timing(Context);

impl Timing {
    /// Designs the filters, whose lengths set the latency.
    ///
    /// # Errors
    /// [`Error::SampleRate`].
    pub fn new(sample_rate: f64) -> Result<Self, Error> {
        Context::new(sample_rate).map(Self)
    }

    /// The delay in frames. It depends on the phase, on Mask and on whether there is more than
    /// one band, and on no other setting.
    pub fn latency(&self, settings: &Settings) -> usize {
        Chain::latency_of(&self.0, Layout::of(settings))
    }

    /// How many frames the output can go on after the input falls silent, at any setting.
    pub fn tail(&self) -> usize {
        Chain::tail_of(&self.0)
    }
}
