//! Rick Lyons' linear interpolator: difference, hold, accumulate.
//!
//! ```text
//! float:  x(k) -> x(k) - x(k-1) -> hold for L outputs -> times 1/L  -> accumulate -> y(n)
//! fixed:  x(k) -> x(k) - x(k-1) -> hold for L outputs -> accumulate -> times 1/L  -> y(n)
//! ```
//!
//! Each input gives L outputs on the line from the previous input, and the last of them is the
//! input itself: the delay is L - 1 outputs. Nothing here allocates.
//!
//! ```
//! use rampdrive_dsp::interpolator::{FloatInterpolator, Interpolate};
//!
//! let mut interpolator = FloatInterpolator::<f32>::new(4)?;
//! let mut output = [0.0; 8];
//! interpolator.process(&[1.0, -3.0], &mut output);
//! assert_eq!(output, [0.25, 0.5, 0.75, 1.0, 0.0, -1.0, -2.0, -3.0]);
//! # Ok::<(), rampdrive_dsp::Error>(())
//! ```

pub mod comparison;
mod fixed;
mod float;
mod number;
pub(crate) mod segment;
pub(crate) mod streaming;

pub use fixed::{FixedInterpolator, Widths};
pub use float::FloatInterpolator;
pub use number::{Real, Register};
pub use streaming::Interpolate;
