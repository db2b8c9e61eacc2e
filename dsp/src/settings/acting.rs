//! What settings come to, once ranges and the other settings have had their say.

use super::{Arithmetic, Curve, Guard, MOST_BANDS, MOST_SPLITS, Phase, Settings, Stereo, gain};
use core::array;
use core::ops::RangeInclusive;

impl Settings {
    /// These settings as they act on `channels` channels, which sounds the same.
    ///
    /// Every number is within its range and the splits are in order. What another setting leaves
    /// without effect is at its default, such as the solo of a band that is not there.
    #[must_use]
    pub fn acting(&self, channels: usize) -> Self {
        let (mut acting, default) = (self.within_range(), Self::default());
        if acting.phase == Phase::Minimum {
            (acting.detail_percent, acting.mask) = (default.detail_percent, default.mask);
            if acting.guard == Guard::True {
                acting.guard = Guard::Sample;
            }
        }
        match acting.drawn {
            true => acting.curve = default.curve,
            false => acting.points = default.points,
        }
        if acting.drawn || acting.curve != Curve::Hard {
            acting.knee_percent = default.knee_percent;
        }
        if acting.arithmetic != Arithmetic::Fixed {
            acting.bits = default.bits;
        }
        if acting.auto_gain {
            acting.link = default.link;
        }
        if channels != 2 || acting.stereo == Stereo::LeftRight {
            (acting.stereo, acting.side_drive_db) = (default.stereo, default.side_drive_db);
        }
        if acting.tilt_db == 0.0 {
            acting.pivot_hz = default.pivot_hz;
        }

        let bands = acting.bands as usize;
        for band in if bands == 1 { 0 } else { bands }..MOST_BANDS {
            acting.band_drive_db[band] = default.band_drive_db[band];
            acting.band_ceiling_db[band] = default.band_ceiling_db[band];
            acting.band_mix_percent[band] = default.band_mix_percent[band];
            acting.band_level_db[band] = default.band_level_db[band];
        }
        if bands == 1 || acting.solo > acting.bands {
            acting.solo = default.solo;
        }
        for split in 1..bands - 1 {
            acting.splits_hz[split] = acting.splits_hz[split].max(acting.splits_hz[split - 1]);
        }
        for split in bands - 1..MOST_SPLITS {
            acting.splits_hz[split] = default.splits_hz[split];
        }
        acting
    }

    /// The level that the guard holds when it is on, in dBFS.
    ///
    /// That is the ceiling, unless [`link`](Self::link) has lowered what is clipped. Then it is the
    /// level at which a clipped peak comes out, with a full-scale dry one mixed in.
    pub fn guard_ceiling_db(&self) -> f32 {
        let Self { ceiling_db, drive_db, mix_percent, output_db, link, delta, .. } = self.acting(1);
        if !link || delta {
            return ceiling_db;
        }
        let mix = mix_percent / 100.0;
        let mixed_db = match mix {
            1.0 => ceiling_db - drive_db,
            _ => 20.0 * libm::log10f(mix * gain(ceiling_db - drive_db) + (1.0 - mix)),
        };
        ceiling_db.min(mixed_db + output_db)
    }

    /// The gain that takes the input to the curve, whose ceiling is 1.
    pub(crate) fn curve_gain(&self) -> f32 {
        gain(self.drive_db - self.ceiling_db)
    }

    /// Every field is named, so that a new one does not compile until it has a range.
    pub(crate) fn within_range(&self) -> Self {
        let (s, default) = (self, Self::default());
        Self {
            curve: s.curve,
            drive_db: limit(s.drive_db, Self::DRIVE_DB, default.drive_db),
            knee_percent: limit(s.knee_percent, Self::KNEE_PERCENT, default.knee_percent),
            bias_percent: limit(s.bias_percent, Self::BIAS_PERCENT, default.bias_percent),
            ceiling_db: limit(s.ceiling_db, Self::CEILING_DB, default.ceiling_db),
            guard: s.guard,
            mix_percent: limit(s.mix_percent, Self::MIX_PERCENT, default.mix_percent),
            output_db: limit(s.output_db, Self::OUTPUT_DB, default.output_db),
            auto_gain: s.auto_gain,
            delta: s.delta,
            front: s.front,
            factor: limit_whole(s.factor, Self::FACTOR),
            arithmetic: s.arithmetic,
            bits: limit_whole(s.bits, Self::BITS),
            phase: s.phase,
            bypass: s.bypass,
            detail_percent: limit(s.detail_percent, Self::DETAIL_PERCENT, default.detail_percent),
            link: s.link,
            stereo: s.stereo,
            side_drive_db: limit(s.side_drive_db, Self::SIDE_DRIVE_DB, default.side_drive_db),
            tilt_db: limit(s.tilt_db, Self::TILT_DB, default.tilt_db),
            pivot_hz: limit(s.pivot_hz, Self::PIVOT_HZ, default.pivot_hz),
            bands: limit_whole(s.bands, Self::BANDS),
            splits_hz: limit_each(s.splits_hz, Self::SPLIT_HZ, default.splits_hz),
            band_drive_db: limit_each(s.band_drive_db, Self::BAND_DRIVE_DB, default.band_drive_db),
            band_ceiling_db: limit_each(
                s.band_ceiling_db,
                Self::BAND_CEILING_DB,
                default.band_ceiling_db,
            ),
            band_mix_percent: limit_each(
                s.band_mix_percent,
                Self::BAND_MIX_PERCENT,
                default.band_mix_percent,
            ),
            solo: limit_whole(s.solo, Self::SOLO),
            mask: s.mask,
            band_level_db: limit_each(s.band_level_db, Self::BAND_LEVEL_DB, default.band_level_db),
            drawn: s.drawn,
            points: s.points,
        }
    }
}

fn limit(value: f32, range: RangeInclusive<f32>, default: f32) -> f32 {
    if value.is_nan() { default } else { value.clamp(*range.start(), *range.end()) }
}

fn limit_whole(value: u32, range: RangeInclusive<u32>) -> u32 {
    value.clamp(*range.start(), *range.end())
}

fn limit_each<const N: usize>(
    values: [f32; N],
    range: RangeInclusive<f32>,
    defaults: [f32; N],
) -> [f32; N] {
    array::from_fn(|index| limit(values[index], range.clone(), defaults[index]))
}
