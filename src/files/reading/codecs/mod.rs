//! Each turns the packets of one encoding into samples.

pub mod aac;
pub mod adpcm;
pub mod alac;
mod codec;
pub mod flac;
pub mod frame_header;
pub mod ima4;
pub mod mpeg;
pub mod opus;
mod opus_framing;
pub mod pcm;
mod symphonia;
pub mod vorbis;
mod xiph_order;

pub use codec::{Codec, Outcome};
