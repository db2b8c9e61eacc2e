//! What a render can do beyond running the engine.

use rampdrive_dsp::Settings;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    pub target: Option<Target>,
    /// The sound's end comes before its start, and its start after its end.
    pub is_loop: bool,
}

/// A loudness to reach, by finding one setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// This many LUFS, by Drive.
    Loudness(f64),
    /// The input's, by Output.
    Match,
}

impl Target {
    /// From the meter's gate to more than stereo at full scale has.
    pub const LUFS: RangeInclusive<f64> = -70.0..=6.0;

    /// The id of the parameter that is searched.
    pub fn parameter(self) -> &'static str {
        match self {
            Self::Loudness(_) => "drive",
            Self::Match => "output",
        }
    }

    pub(super) fn range_db(self) -> RangeInclusive<f32> {
        match self {
            Self::Loudness(_) => Settings::DRIVE_DB,
            Self::Match => Settings::OUTPUT_DB,
        }
    }

    pub(super) fn setting(self, settings: &mut Settings) -> &mut f32 {
        match self {
            Self::Loudness(_) => &mut settings.drive_db,
            Self::Match => &mut settings.output_db,
        }
    }
}
