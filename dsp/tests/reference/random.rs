//! Seeded settings and sounds that favour the ends of each range.

use rampdrive_dsp::{Arithmetic, Curve, Front, Guard, Phase, Points, Settings, Stereo};
use std::ops::RangeInclusive;

/// A setting that is a number, and its range.
pub type Number = (fn(&mut Settings) -> &mut f32, RangeInclusive<f32>);

pub const NUMBERS: [Number; 29] = [
    (|s| &mut s.drive_db, Settings::DRIVE_DB),
    (|s| &mut s.knee_percent, Settings::KNEE_PERCENT),
    (|s| &mut s.bias_percent, Settings::BIAS_PERCENT),
    (|s| &mut s.ceiling_db, Settings::CEILING_DB),
    (|s| &mut s.mix_percent, Settings::MIX_PERCENT),
    (|s| &mut s.output_db, Settings::OUTPUT_DB),
    (|s| &mut s.detail_percent, Settings::DETAIL_PERCENT),
    (|s| &mut s.side_drive_db, Settings::SIDE_DRIVE_DB),
    (|s| &mut s.tilt_db, Settings::TILT_DB),
    (|s| &mut s.pivot_hz, Settings::PIVOT_HZ),
    (|s| &mut s.splits_hz[0], Settings::SPLIT_HZ),
    (|s| &mut s.splits_hz[1], Settings::SPLIT_HZ),
    (|s| &mut s.splits_hz[2], Settings::SPLIT_HZ),
    (|s| &mut s.band_drive_db[0], Settings::BAND_DRIVE_DB),
    (|s| &mut s.band_drive_db[1], Settings::BAND_DRIVE_DB),
    (|s| &mut s.band_drive_db[2], Settings::BAND_DRIVE_DB),
    (|s| &mut s.band_drive_db[3], Settings::BAND_DRIVE_DB),
    (|s| &mut s.band_ceiling_db[0], Settings::BAND_CEILING_DB),
    (|s| &mut s.band_ceiling_db[1], Settings::BAND_CEILING_DB),
    (|s| &mut s.band_ceiling_db[2], Settings::BAND_CEILING_DB),
    (|s| &mut s.band_ceiling_db[3], Settings::BAND_CEILING_DB),
    (|s| &mut s.band_mix_percent[0], Settings::BAND_MIX_PERCENT),
    (|s| &mut s.band_mix_percent[1], Settings::BAND_MIX_PERCENT),
    (|s| &mut s.band_mix_percent[2], Settings::BAND_MIX_PERCENT),
    (|s| &mut s.band_mix_percent[3], Settings::BAND_MIX_PERCENT),
    (|s| &mut s.band_level_db[0], Settings::BAND_LEVEL_DB),
    (|s| &mut s.band_level_db[1], Settings::BAND_LEVEL_DB),
    (|s| &mut s.band_level_db[2], Settings::BAND_LEVEL_DB),
    (|s| &mut s.band_level_db[3], Settings::BAND_LEVEL_DB),
];

pub fn settings(random: &mut fastrand::Rng) -> Settings {
    let mut settings = Settings::default();
    for (number, range) in NUMBERS {
        *number(&mut settings) = within(random, range);
    }
    settings.tilt_db *= f32::from(random.u8(..3) == 0);
    settings.stereo = pick(random, &[Stereo::MidSide, Stereo::LeftRight, Stereo::LeftRight]);
    (settings.bands, settings.solo) = (random.u32(..=4), random.u32(..12).saturating_sub(7));
    use Curve::*;
    settings.curve = pick(random, &[Hard, Cubic, Tanh, Algebraic, Tube, Fold]);
    settings.guard = pick(random, &[Guard::Off, Guard::Sample, Guard::True]);
    (settings.auto_gain, settings.delta) = (random.bool(), random.u8(..4) == 0);
    settings.front = pick(random, &[Front::X1, Front::X2, Front::X4, Front::X8, Front::X16]);
    settings.factor = random.u32(1..=64);
    settings.arithmetic = pick(random, &[Arithmetic::Float, Arithmetic::Fixed]);
    (settings.bits, settings.bypass) = (random.u32(4..=24), random.u8(..8) == 0);
    settings.phase = if random.u8(..4) == 0 { Phase::Minimum } else { Phase::Linear };
    (settings.link, settings.mask) = (random.bool(), random.u8(..4) == 0);
    (settings.drawn, settings.points) = (random.u8(..4) == 0, points(random));
    // Often enough, something that takes the direct path.
    if random.bool() {
        (settings.curve, settings.arithmetic) = (Curve::Hard, Arithmetic::Float);
        (settings.bias_percent, settings.drive_db) = (0.0, settings.drive_db.min(6.0));
        (settings.drawn, settings.band_level_db) = (false, [0.0; 4]);
    }
    settings
}

/// A curve of 1 to 16 points, which is mirrored about half of the time.
pub fn points(random: &mut fastrand::Rng) -> Points {
    let mut inputs: Vec<i8> = (pick(random, &[-20, 1])..=20).filter(|&input| input != 0).collect();
    random.shuffle(&mut inputs);
    inputs.truncate(random.u8(1..=16).into());
    let point = |&input: &i8| [f32::from(input) / 5.0, within(random, Points::OUTPUT)];
    Points::new(&inputs.iter().map(point).collect::<Vec<_>>()).unwrap()
}

/// `from` with a few numbers moved, or now and then something else altogether.
pub fn wander(random: &mut fastrand::Rng, from: &Settings) -> Settings {
    let mut next = if random.u8(..16) == 0 { settings(random) } else { *from };
    // A new layout mutes the engine for a while, so it is kept rare.
    if random.u8(..4) > 0 {
        (next.bands, next.phase, next.mask) = (from.bands, from.phase, from.mask);
    }
    for _ in 0..random.u8(..5) {
        let (number, range) = pick(random, &NUMBERS);
        *number(&mut next) = within(random, range);
    }
    next
}

/// Silence, quiet noise, loud noise, or quiet noise with a few clicks.
pub fn sound(random: &mut fastrand::Rng, kind: usize, frames: usize) -> Vec<f32> {
    let level = [0.0, 0.02, 1.0, 0.02][kind];
    let mut sound: Vec<f32> = (0..frames).map(|_| level * (2.0 * random.f32() - 1.0)).collect();
    for _ in 0..if kind == 3 { frames.div_ceil(400) } else { 0 } {
        sound[random.usize(..frames)] = 4.0 * random.f32() - 2.0;
    }
    sound
}

fn within(random: &mut fastrand::Rng, range: RangeInclusive<f32>) -> f32 {
    let ((low, high), share) = (range.into_inner(), random.f32());
    pick(random, &[low, high, 0_f32.clamp(low, high), low + (high - low) * share])
}

fn pick<T: Clone>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.u32(..choices.len() as u32) as usize].clone()
}
