//! Both plugins in hosts of our own. In a debug build, allocating in `process` aborts the test.
//!
//! `RAMPDRIVE_LIBRARY` names a built library to test instead of the one that is linked in.

mod automation;
mod clap;
mod contracts;
mod hosted;
mod mastering;
mod mistakes;
mod points;
#[cfg(target_os = "linux")]
mod screen;
#[cfg(target_os = "linux")]
mod size;
#[cfg(target_os = "linux")]
mod stress;
mod values;
mod vst3;
#[cfg(target_os = "linux")]
mod window;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod wishes;

// Links the plugin's entry points.
use rampdrive_plugin as _;
