//! Sound files: reading, writing, and rendering one through the DSP into another.

mod reading;
mod rendering;
mod riff;
mod spec;
mod standard_stream;
mod writing;

pub use reading::Reader;
pub use rendering::{Report, interpolate, render};
pub use spec::{Depth, Spec};
pub use standard_stream::is_standard_stream;
pub use writing::{Container, Destination};
