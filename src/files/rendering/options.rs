//! What a render can do beyond running the engine.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    pub target: Option<Target>,
    pub ends: Ends,
    /// The sample rate of the result, in Hz. `None` keeps the input's.
    pub rate: Option<u32>,
    /// Whether an output gets its input's modification time.
    pub keeps_times: bool,
}

impl Options {
    pub const RATES: RangeInclusive<u32> = 8000..=768_000;
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ends {
    /// The result is as long as the input.
    #[default]
    Cut,
    /// The result goes on until it has died away.
    Tail,
    /// The sound's end comes before its start, and its start after its end.
    Loop,
}

/// A loudness to reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// This many LUFS, by Drive, and by Output where Drive's range ends.
    Loudness(f64),
    /// The input's, by Output.
    Match,
}

impl Target {
    /// From the meter's gate to more than stereo at full scale has.
    pub const LUFS: RangeInclusive<f64> = -70.0..=6.0;
}
