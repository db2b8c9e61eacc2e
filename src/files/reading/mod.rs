//! Any supported file as a stream of samples.
//!
//! `sniff` names the container, one of `containers` finds its packets, one of `codecs` turns each
//! into samples, and `decoder` keeps them in time.

mod clock;
mod codecs;
mod containers;
mod decoder;
mod demuxer;
mod flac_file;
mod foreign;
mod format;
mod input;
mod late_start;
mod library;
mod loose_tags;
mod reader;
mod refusal;
mod sniff;
mod source;

pub use input::Input;
pub use library::{READABLE_EXTENSIONS, is_meant_as_sound};
pub use reader::Reader;
