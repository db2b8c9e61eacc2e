//! Everything in a file but its sound, and what of it can go into another.
//!
//! It is held as it was read, so that a file of the same kind gets it back unchanged. Between kinds
//! the common language is Vorbis comments: a list of names and texts.

mod carry;
mod chunks;
mod fields;
mod id3;
mod stale;
mod store;
pub mod vorbis_comment;

pub use carry::{Carried, carry};
pub use chunks::loop_from_start;
pub use fields::{add_mp4_tags, add_trailing_tags};
pub use stale::is_stale_chunk;
pub use store::{Chunk, Family, Metadata};
