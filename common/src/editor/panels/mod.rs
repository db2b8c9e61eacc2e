//! The regions of the editor around the picture.

pub mod header;
pub mod matcher;
mod meters;
pub mod output;
pub mod oversampling;
mod preset_bar;
mod preset_dialogs;
pub mod shape;
mod signs;
