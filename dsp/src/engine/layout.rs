//! The settings that set the latency.

use crate::settings::{Phase, Settings, Stereo};

/// When it changes, the engine fades out and starts afresh.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub phase: Phase,
    pub bands: u32,
}

impl Layout {
    pub fn of(settings: &Settings) -> Self {
        Self { phase: settings.phase, bands: settings.bands }
    }

    /// `settings` as they act on `channels` in this layout: what has no part is at its default.
    pub fn applied_to(self, settings: &Settings, channels: usize) -> Settings {
        let default = Settings::default();
        let mut acting = Settings { phase: self.phase, bands: self.bands, ..*settings };
        if self.phase == Phase::Minimum {
            acting.detail_percent = default.detail_percent;
        }
        if channels != 2 || acting.stereo == Stereo::LeftRight {
            (acting.stereo, acting.side_drive_db) = (default.stereo, default.side_drive_db);
        }
        if self.bands == 1 {
            acting.band_drive_db = default.band_drive_db;
            acting.band_ceiling_db = default.band_ceiling_db;
            acting.band_mix_percent = default.band_mix_percent;
        }
        if self.bands == 1 || acting.solo > self.bands {
            acting.solo = default.solo;
        }
        for split in 1..acting.splits_hz.len() {
            acting.splits_hz[split] = acting.splits_hz[split].max(acting.splits_hz[split - 1]);
        }
        acting
    }
}
