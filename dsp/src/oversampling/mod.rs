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
mod decimator;
pub mod design;
mod droop;
pub mod fall;
mod fir;
mod first_stage;
pub mod fused;
pub mod numbers;
mod oversampler;
mod remez;
pub mod rise;
pub mod route;
mod rows;
pub mod side_by_side;
pub mod top;

pub use oversampler::Oversampler;
