//! What the audio thread, the editor and the host's main thread share of one plugin.

use super::host_params::HostParams;
use super::timing::Timing;
use atomic_float::AtomicF64;
use rampdrive_common::params::Parameter;
use rampdrive_common::tap::Feed;
use std::sync::{Arc, OnceLock, Weak};

pub type Task = Box<dyn FnOnce() + Send>;

pub struct Instance {
    pub params: Arc<HostParams>,
    pub feed: Arc<Feed>,
    pub timing: Timing,
    /// Pixels per point on the screen where the editor is, or will be.
    pub scale: AtomicF64,
    /// The framework's way to the host's main thread.
    pub run_on_main_thread: OnceLock<Box<dyn Fn(Task) + Send + Sync>>,
}

impl Instance {
    /// `on_latency` hears the latency whenever it may have changed, also on the audio thread.
    pub fn new(on_latency: impl Fn(u32) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new_cyclic(|this: &Weak<Self>| {
            let (this, feed) = (this.clone(), Arc::<Feed>::default());
            let repaint = feed.repaint.clone();
            let on_change = move |parameter: &Parameter| {
                repaint.request_repaint();
                if parameter.changes_latency()
                    && let Some(this) = this.upgrade()
                {
                    on_latency(this.latency());
                }
            };
            Self {
                params: Arc::new(HostParams::new(Arc::new(on_change))),
                feed,
                timing: Timing::default(),
                scale: AtomicF64::new(1.0),
                run_on_main_thread: OnceLock::new(),
            }
        })
    }

    pub fn latency(&self) -> u32 {
        self.timing.latency(&self.params.settings())
    }
}
