//! Decides when the host has to be told of a new latency.
//!
//! A host reads the latency by itself around each activation, so it has until its first block for
//! that. The framework would ask for a restart at each activation that brings another latency.

use crate::instance::Instance;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

const NONE: u32 = u32::MAX;

/// In frames. Any thread may use it.
pub struct Latency {
    /// What the host has, or has been asked to come and fetch.
    known: AtomicU32,
    /// What the plugin was activated with, until the first block.
    at_activation: AtomicU32,
}

impl Latency {
    pub fn new() -> Self {
        Self { known: NONE.into(), at_activation: NONE.into() }
    }

    /// For the host. A change while it plays is announced even if it happens to look first.
    pub fn read(&self, instance: &Instance) -> u32 {
        let frames = instance.latency();
        if !instance.is_active() || frames == self.at_activation.load(SeqCst) {
            self.known.store(frames, SeqCst);
        }
        frames
    }

    /// For just before the plugin is activated.
    pub fn activate(&self, instance: &Instance) {
        let frames = instance.latency();
        self.at_activation.store(frames, SeqCst);
        let _ = self.known.compare_exchange(NONE, frames, SeqCst, SeqCst);
    }

    /// Returns whether this is the first block, after which there may be news.
    pub fn begin_block(&self) -> bool {
        self.at_activation.swap(NONE, SeqCst) != NONE
    }

    /// Returns whether the host must be told now, and then counts it as told.
    pub fn take_news(&self, instance: &Instance) -> bool {
        let frames = instance.latency();
        if !instance.is_active() || frames == self.at_activation.load(SeqCst) {
            return false;
        }
        self.at_activation.store(NONE, SeqCst);
        self.known.swap(frames, SeqCst) != frames
    }
}
