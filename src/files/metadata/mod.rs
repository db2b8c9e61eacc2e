//! Everything in a file but its sound, and what of it can go into another.
//!
//! It is held as it was read, so that a file of the same kind gets it back unchanged. Between kinds
//! the common language is Vorbis comments: a list of names and texts.

mod carrier;
mod chunks;
mod fields;
mod id3;
mod quicktime;
mod retime;
mod stale;
mod store;
mod tags;
pub mod vorbis_comment;
mod xml;

pub use carrier::Carrier;
pub use chunks::loop_from_start;
pub use fields::{add_mp4_tags, add_trailing_tag};
pub use id3::syncsafe;
pub use quicktime::add_quicktime_tags;
pub use stale::{Changes, is_stale_chunk};
pub use store::{Chunk, Family, Metadata, Stray};
