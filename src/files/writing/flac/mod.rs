//! A FLAC encoder, after RFC 9639.
//!
//! It is our own because `flac-codec` takes three times as long as the rest of a render, and `flacenc`
//! lacks the wide Rice parameters that loud 24-bit sound needs, which makes files a seventh larger.

mod bits;
mod frame;
mod predictor;
mod rice;
mod seek_table;
mod stream;
mod subframe;

pub use stream::FlacWriter;
