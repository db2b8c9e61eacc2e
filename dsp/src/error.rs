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
        }
    }
}

impl core::error::Error for Error {}
