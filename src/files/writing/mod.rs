//! A stream of samples into a file, which appears whole or not at all.

mod aiff;
mod chunked;
mod destination;
mod flac;
mod header;
mod quantizer;
mod wav;
mod writer;

pub use destination::{Container, Destination};
pub use quantizer::{Quantizer, Rounding};
pub use writer::{Heritage, Writer, Written};
