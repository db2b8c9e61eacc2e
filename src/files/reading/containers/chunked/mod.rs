//! WAV, RF64, Wave64, AIFF and CAF, as these are found in the wild.
//!
//! Symphonia refuses RF64, long `fmt` chunks, 32 channels, and files that are cut short or came
//! through a pipe, and it drops the chunks that a render keeps. Hence this reader.

mod apple;
mod coding;
mod dialect;
mod sound;
mod walker;
mod wav;

pub use dialect::Dialect;
pub use sound::open;
