//! Each finds the packets in one kind of file, and its metadata.

pub mod chunked;
mod film;
pub mod matroska;
pub mod mp4;
pub mod mpeg;
pub mod ogg;
mod ogg_tags;
mod symphonia;

pub use film::Film;
