//! What baseview 0.4.2, the window library, gets wrong. Those of the plugin framework are in
//! `plugin/src/workarounds`.
//!
//! Each file opens with the faults that it covers, and can go when those are mended.

pub mod closing;
#[cfg(target_os = "linux")]
pub mod first_frame;
pub mod keys;
pub mod scaling;
#[cfg(target_os = "linux")]
mod unloading;
#[cfg(target_os = "linux")]
pub mod x11;

/// Other systems draw their first frame unasked.
#[cfg(not(target_os = "linux"))]
pub mod first_frame {
    pub enum Reminder {}

    impl Reminder {
        pub fn start(_: &nice_plug_egui::Frame) -> Option<Self> {
            None
        }
    }
}
