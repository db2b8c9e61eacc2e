//! The CLAP plugin in a real host. In a debug build, allocating in `process` aborts the test.

mod host;
mod parameters;
#[cfg(target_os = "linux")]
#[expect(dead_code, reason = "a plugin needs no sound server")]
#[path = "../rig/mod.rs"]
mod rig;
mod sound;
mod state;
#[cfg(target_os = "linux")]
mod window;

// Links the plugin's entry point.
use rampdrive as _;
