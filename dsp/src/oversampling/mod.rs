//! The way up to the curve and back down.
//!
//! ```text
//! half-bands, x Front -> droop correction -> interpolator, x L -> curve
//!     -> triangular decimator, / L -> droop correction -> half-bands, / Front
//! ```
//!
//! Linear interpolation is only accurate once the samples are close together, so it comes last.

mod allpass;
pub mod cascade;
mod decimator;
pub mod design;
pub mod downsampler;
mod droop;
mod elliptic;
mod fir;
mod first_half_band;
pub mod fused;
pub mod numbers;
mod oversampler;
mod remez;
pub mod route;
pub mod rows;
pub mod top;
pub mod upsampler;

pub use oversampler::Oversampler;
