//! The engine as a CLAP and a VST3 plugin. The entry points are in `workarounds`.

mod host_params;
mod instance;
#[cfg(feature = "internals")]
pub mod internals;
mod processor;
mod state;
mod timing;
mod values;
mod window;
mod workarounds;
