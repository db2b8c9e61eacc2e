//! Passes the host every key that the editor does not use, the space bar above all.
//!
//! A click gives the editor's window the keyboard. On X11 and Windows baseview then swallows every
//! key, even those that its handler says it ignored.

#[cfg(target_os = "macos")]
#[path = "macos.rs"]
mod system;
#[cfg(windows)]
#[path = "windows.rs"]
mod system;
#[cfg(target_os = "linux")]
#[path = "x11.rs"]
mod system;

pub use system::KeyRelay;
