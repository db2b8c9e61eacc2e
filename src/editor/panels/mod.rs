//! The regions of the editor around the picture.

pub mod header;
pub mod output;
pub mod oversampling;
mod preset_bar;
pub mod shape;
