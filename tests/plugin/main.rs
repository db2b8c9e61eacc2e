//! Both plugins in hosts of our own. In a debug build, allocating in `process` aborts the test.
//!
//! `RAMPDRIVE_LIBRARY` names a built library to test instead of the one that is linked in.

mod clap;
mod contracts;
mod hosted;
#[cfg(target_os = "linux")]
mod screen;
#[cfg(target_os = "linux")]
mod stress;
mod vst3;
#[cfg(target_os = "linux")]
mod window;
#[cfg(windows)]
mod windows;

// Links the plugin's entry points.
use rampdrive_plugin as _;
