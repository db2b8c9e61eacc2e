//! The engine as a CLAP and a VST3 plugin. The entry points are in `workarounds`.

mod host_params;
mod instance;
mod processor;
mod state;
mod timing;
mod window;
mod workarounds;
