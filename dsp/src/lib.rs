#![cfg_attr(feature = "engine", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "engine"), doc = "Rick Lyons' linear [`interpolator`].")]
#![cfg_attr(not(test), no_std)]
#![deny(missing_docs)]

mod error;
pub mod interpolator;

pub use error::Error;

#[cfg(feature = "engine")]
extern crate alloc;

#[cfg(feature = "engine")]
mod chain;
#[cfg(feature = "engine")]
mod context;
#[cfg(feature = "engine")]
mod controls;
#[cfg(feature = "engine")]
mod curve;
#[cfg(feature = "engine")]
mod engine;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "engine")]
mod oversampling;
#[cfg(feature = "engine")]
mod realtime;
#[cfg(feature = "engine")]
mod settings;
#[cfg(feature = "engine")]
mod stages;

#[cfg(feature = "engine")]
#[doc(hidden)]
pub use settings::inventory;
#[cfg(feature = "engine")]
pub use {
    engine::{Engine, Timing},
    oversampling::Oversampler,
    settings::{Arithmetic, Curve, Front, Guard, Phase, Points, Settings, Stereo},
    stages::{guard::true_peak, mask::masking_threshold, meter::Clipped},
};
