//! What the plugin and the program share: parameters, presets, measurements and the editor.
//!
//! This crate is a part of the product, and any release may change it. For the DSP, use
//! `rampdrive-dsp`.

pub mod analysis;
pub mod defaults;
pub mod editor;
pub mod params;
pub mod presets;
#[cfg(target_os = "linux")]
pub mod screen_reader;
pub mod storage;
pub mod tap;
pub mod workarounds;
