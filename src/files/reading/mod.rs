//! Any supported file as a stream of samples.

mod codec;
mod decoder;
mod demuxer;
mod format;
mod input;
mod pcm;
mod reader;
mod vorbis;

pub use input::Input;
pub use reader::Reader;
