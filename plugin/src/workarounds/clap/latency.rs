//! Latency and tail. CLAP lets the latency change only while the plugin is being activated.
//!
//! The framework sends it once the plugin counts as active, so each insertion would ask for a
//! restart, and each change for two. It also reports no tail unless the last block forbade sleep.

use super::Layer;
use super::host::Host;
use crate::instance::Instance;
use clap_sys::ext::{latency::clap_plugin_latency, tail::clap_plugin_tail};
use clap_sys::plugin::clap_plugin;
use std::cell::Cell;

pub static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
pub static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// In frames.
#[derive(Default)]
pub struct Latency {
    at_activation: Cell<u32>,
    /// What the last activation or request for a restart was for.
    announced: Cell<u32>,
    /// What the host last read.
    read: Cell<Option<u32>>,
}

impl Latency {
    pub fn activate(&self, instance: &Instance, host: &Host) {
        let frames = instance.latency();
        self.at_activation.set(frames);
        self.announced.set(frames);
        // Only a figure that the host has read can be stale. Qtractor 0.9.31 answers this call by
        // activating the plugin again from inside it, and drops the plugin's automation.
        if self.read.get().is_some_and(|read| read != frames) {
            self.read.set(Some(frames));
            host.latency_changed();
        }
    }

    pub fn ask_for_restart_if_changed(&self, instance: &Instance, host: &Host) {
        let frames = instance.latency();
        if instance.is_active() && self.announced.replace(frames) != frames {
            host.request_restart();
        }
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: framework glue. `plugin` came from `create`.
    let Layer { instance, host, latency, .. } = unsafe { Layer::of(plugin) };
    // A host that never calls back is never asked for a restart, so it gets what is heard now.
    let awaits_restart = instance.is_active() && host.has_called_back();
    let frames = if awaits_restart { latency.at_activation.get() } else { instance.latency() };
    latency.read.set(Some(frames));
    frames
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: framework glue. `plugin` came from `create`.
    unsafe { Layer::of(plugin) }.instance.timing.tail()
}
