//! Why something could not be built.

use core::fmt;

/// A request that cannot be met. Only constructors return it: processing never fails.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The interpolation factor L was zero.
    ZeroFactor,
    /// The sample width N was outside 4 to 32 bits.
    Bits(u32),
    /// The register type is too narrow for this N and L.
    RegisterTooNarrow {
        /// Bits that the difference and the accumulator need.
        needed: u32,
        /// Bits that the register type has.
        available: u32,
    },
    /// The memory lent to a filter is too small.
    MemoryTooSmall {
        /// Values that the filter needs.
        needed: usize,
        /// Values that the memory holds.
        available: usize,
    },
    /// The sample rate was outside 1 kHz to 768 kHz.
    SampleRate(f64),
    /// The channel count was outside 1 to 32.
    Channels(usize),
    /// The factor L of an oversampler was above what it takes.
    FactorTooLarge {
        /// The factor that was asked for.
        factor: u32,
        /// The largest factor.
        most: u32,
    },
    /// A drawn curve had no point but zero.
    NoPoints,
    /// This point of a drawn curve came after the sixteenth.
    TooManyPoints([f32; 2]),
    /// This point's input was outside ±4, or its output outside ±1.
    PointOutOfRange([f32; 2]),
    /// The inputs of these points were less than 0.001 apart. The second may be zero.
    PointsTooClose([f32; 2], [f32; 2]),
    /// The point at this place in a text, counted from 1, was not two numbers and a colon.
    PointUnreadable(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ZeroFactor => write!(f, "the factor L must be at least 1"),
            Self::Bits(bits) => write!(f, "samples must have 4 to 32 bits, not {bits}"),
            Self::RegisterTooNarrow { needed, available } => {
                write!(f, "the registers need {needed} bits but have {available}")
            }
            Self::MemoryTooSmall { needed, available } => {
                write!(f, "the filter needs memory for {needed} values but has {available}")
            }
            Self::SampleRate(hz) => {
                write!(f, "the sample rate must be 1000 to 768000 Hz, not {hz} Hz")
            }
            Self::Channels(count) => write!(f, "there must be 1 to 32 channels, not {count}"),
            Self::FactorTooLarge { factor, most } => {
                write!(f, "the factor L must be at most {most}, not {factor}")
            }
            Self::NoPoints => {
                write!(f, "a curve needs at least one point besides 0:0, such as 1:1")
            }
            Self::TooManyPoints([x, y]) => {
                write!(f, "a curve has at most 16 points, and {x}:{y} is the 17th")
            }
            Self::PointOutOfRange([x, y]) => write!(
                f,
                "the point {x}:{y} is out of range: inputs run from -4 to 4, and outputs from -1 to 1"
            ),
            Self::PointsTooClose([x, y], [0.0, _]) => {
                write!(
                    f,
                    "the point {x}:{y} is within 0.001 of input 0, where the output is always 0"
                )
            }
            Self::PointsTooClose([x, y], [other_x, other_y]) => write!(
                f,
                "the inputs of the points {other_x}:{other_y} and {x}:{y} are less than 0.001 apart"
            ),
            Self::PointUnreadable(place) => {
                write!(
                    f,
                    "point {place} is not an input and an output with a colon, such as 0.8:0.7"
                )
            }
        }
    }
}

impl core::error::Error for Error {}
