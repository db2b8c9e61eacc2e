//! Any supported file as a stream of samples.

mod codec;
mod decoder;
mod demuxer;
mod format;
mod pcm;
mod reader;
mod vorbis;

pub use reader::Reader;
