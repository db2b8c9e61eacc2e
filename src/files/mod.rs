//! Sound files: reading, writing, and rendering one through the DSP into another.

mod bytes;
mod core_audio;
mod guarded;
mod metadata;
mod rate_change;
mod reading;
mod rendering;
mod riff;
mod speakers;
mod spec;
mod standard_stream;
mod writing;

pub use reading::{READABLE_EXTENSIONS, Reader, is_meant_as_sound};
pub use rendering::{
    Ends, Found, Levels, Measurement, Options, Report, Target, Track, find_for_album, interpolate,
    measure, render, render_programme,
};
pub use speakers::Speaker;
pub use spec::{Depth, Spec};
pub use standard_stream::is_standard_stream;
pub use writing::{Container, Destination};
