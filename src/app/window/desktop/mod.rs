//! What the desktop does to our window and egui-baseview does not pass on.

mod news;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;
#[cfg(target_os = "linux")]
mod xdnd;

pub use news::News;
#[cfg(windows)]
pub use windows::watch;
#[cfg(target_os = "linux")]
pub use x11::watch;

/// macOS stops drawing a minimised window by itself, and takes no dropped files.
#[cfg(not(any(windows, target_os = "linux")))]
pub fn watch(_: &nice_plug_egui::Frame, _: std::sync::Arc<News>) {}
