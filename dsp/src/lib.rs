//! Rick Lyons' linear interpolator, and a clipper that uses it to oversample 64x for about the
//! usual price of 4x.
//!
//! - [`interpolator`] is the scheme itself, in float and fixed point. It needs no allocator, and
//!   is all that is built with `default-features = false`.
//! - `Engine` is the whole of Rampdrive's sound, driven by `Settings`.
//! - `Oversampler` runs a curve of your own at the high rate.
//!
//! The crate is `no_std`. The `engine` feature adds the last two and needs `alloc`. The `std`
//! feature, on by default, also picks the vector path at run time.

#![cfg_attr(not(test), no_std)]
#![warn(missing_docs)]

mod error;
pub mod interpolator;

pub use error::Error;

#[cfg(feature = "engine")]
extern crate alloc;

#[cfg(feature = "engine")]
mod crossover;
#[cfg(feature = "engine")]
mod curve;
#[cfg(feature = "engine")]
mod engine;
#[cfg(feature = "engine")]
mod guard;
#[cfg(feature = "engine")]
mod oversampling;
#[cfg(feature = "engine")]
mod realtime;
#[cfg(feature = "engine")]
mod settings;
#[cfg(feature = "engine")]
mod voice;

#[cfg(feature = "engine")]
pub use {
    engine::Engine,
    oversampling::Oversampler,
    settings::{Arithmetic, Curve, Front, Guard, Phase, Settings, Stereo},
    voice::Clipped,
};
