//! The regions of the editor around the picture.

mod curves;
pub mod header;
mod levels;
mod loudness;
pub mod output;
pub mod oversampling;
pub mod preset_bar;
mod preset_dialogs;
pub mod shape;
mod signs;
pub mod target;
pub mod zoom;
