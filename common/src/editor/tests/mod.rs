//! The editor, worked by pointer and keyboard as a user would.

mod bench;
mod controls;
mod meters;
mod presets;
mod views;
