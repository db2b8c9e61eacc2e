//! What the audio thread, the editor and the host's main thread share of one plugin.

use super::timing::Timing;
use super::values::Values;
use rampdrive_common::defaults::{Defaults, DefaultsFile};
use rampdrive_common::editor::SharedMemory;
use rampdrive_common::tap::Feed;
use rampdrive_common::workarounds::scaling::Geometry;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

pub type Task = Box<dyn FnOnce() + Send>;

/// Makes the host come and fetch some news. It must not wait, since the audio thread calls it too.
pub type Notify = Arc<dyn Fn(News) + Send + Sync>;

pub enum News {
    /// The editor has something to [report](crate::values::Value::report).
    Edit,
    /// The points were edited, so the project has changed.
    Points,
    /// The latency may have changed.
    Latency,
    /// The window wants an [answer](crate::window::Embedding::answer).
    Window,
}

pub struct Instance {
    pub values: Arc<Values>,
    pub memory: Arc<SharedMemory>,
    pub geometry: Arc<Geometry>,
    pub feed: Arc<Feed>,
    pub timing: Timing,
    pub notify: Notify,
    /// Zero while the plugin is not active.
    pub active_channels: AtomicUsize,
    /// Whether the host is bouncing, and nobody listens. It is set before each block that it holds for.
    pub is_offline: AtomicBool,
    /// The framework's way to the host's main thread.
    pub run_on_main_thread: OnceLock<Box<dyn Fn(Task) + Send + Sync>>,
}

impl Instance {
    /// It starts with the user's default, if there is one.
    pub fn new(notify: impl Fn(News) + Send + Sync + 'static) -> Arc<Self> {
        let (notify, feed): (Notify, Arc<Feed>) = (Arc::new(notify), Arc::default());
        let this = Self {
            values: Arc::new(Values::new(&feed.repaint, &notify)),
            memory: Arc::default(),
            geometry: Arc::new(Geometry::new(0.0)),
            feed,
            timing: Timing::default(),
            notify,
            active_channels: 0.into(),
            is_offline: false.into(),
            run_on_main_thread: OnceLock::new(),
        };
        match DefaultsFile::of_user().read() {
            Ok(Some(Defaults { zoom, settings })) => {
                this.values.iter().for_each(|value| value.load(value.parameter.get(&settings)));
                this.values.points.store(settings.points);
                this.geometry.size.set_zoom(zoom);
            }
            Ok(None) => {}
            Err(error) => nice_plug::nice_warn!("Rampdrive starts as from the factory: {error:#}"),
        }
        Arc::new(this)
    }

    pub fn latency(&self) -> u32 {
        self.timing.latency(&self.values.shown())
    }

    pub fn is_active(&self) -> bool {
        self.active_channels.load(SeqCst) > 0
    }
}
