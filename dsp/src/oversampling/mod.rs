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
mod clipped_line;
pub mod design;
mod droop;
mod fir;
pub mod fused;
mod oversampler;
mod remez;
pub mod route;
mod rows;

pub use oversampler::Oversampler;
