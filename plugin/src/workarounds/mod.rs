//! The layer between hosts and nice-plug 0.4.2. `docs/hosts.md` lists each fault that it cures.
//!
//! The framework describes the plugin, its buses and its parameters to the host, activates it and
//! runs each stretch of sound. Values, events, state, latency and the window are the layer's, so
//! the framework is never introduced to the host, and cannot call it.

mod buses;
mod clap;
pub mod hand_over;
mod vst3;
