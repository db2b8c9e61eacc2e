//! The editor, worked by pointer and keyboard as a user would.

mod bench;
mod controls;
mod drawing;
mod hands;
mod matching;
mod meters;
mod presets;
mod target;
mod views;
