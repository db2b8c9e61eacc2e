//! The settings that are one of a few choices.

/// A transfer curve. Each has slope 1 at zero and stays within ±1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Curve {
    /// Untouched up to the ceiling, flat beyond.
    Hard,
    /// x - 4x³/27, flat from 1.5.
    Cubic,
    /// The hyperbolic tangent.
    Tanh,
    /// x / √(1 + x²), the gentlest.
    Algebraic,
    /// An off-centre tanh that flattens at +2/3 and -1.
    Tube,
    /// sin x, which folds loud signals back.
    Fold,
}

/// Which peaks the guard holds under the ceiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// None. Downsampling a clipped signal overshoots the ceiling.
    Off,
    /// Sample peaks.
    Sample,
    /// Peaks between samples too. With [`Phase::Minimum`] it acts as [`Guard::Sample`].
    True,
}

/// The oversampling done by half-band filters, ahead of the interpolator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Front {
    /// None: the bare interpolator, which dulls the treble and aliases.
    X1 = 1,
    /// One half-band.
    X2 = 2,
    /// Two half-bands.
    X4 = 4,
    /// Three half-bands.
    X8 = 8,
    /// Four half-bands.
    X16 = 16,
}

impl Front {
    /// The factor as a number.
    pub fn times(self) -> u32 {
        self as u32
    }
}

/// The interpolator's number format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// 32-bit floating point.
    Float,
    /// Integers of [`bits`](crate::Settings::bits) bits, saturating at [`Self::FIXED_FULL_SCALE`].
    Fixed,
}

impl Arithmetic {
    /// Full scale in fixed point, before drive: two bits of headroom, +12 dBFS.
    pub const FIXED_FULL_SCALE: f32 = 4.0;
}

/// The kind of half-band filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// FIR filters that keep the waveform, and a guard that looks ahead.
    Linear,
    /// Allpass filters with a few samples of latency, for playing live. No look-ahead.
    Minimum,
}

/// What the curve sees of two channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stereo {
    /// Each channel.
    LeftRight,
    /// The mid, (L + R) / 2, and the side, (L - R) / 2.
    MidSide,
}
