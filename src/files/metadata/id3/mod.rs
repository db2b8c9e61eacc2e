//! ID3v2, which is also how WAV and AIFF hold a cover and any tag that they have no chunk for.
//!
//! Frames are carried as bytes, so that none has to be understood to survive. `lofty` only names
//! them: its reader keeps one frame of each kind, and its writer drops or garbles others.

mod frame;
mod from_fields;
mod tag;
mod to_fields;

pub use frame::Frame;
pub use tag::{Id3, syncsafe};
pub use to_fields::DESCRIBED_COMMENT;
