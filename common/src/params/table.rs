//! Every parameter. Ids, ranges and the order of choices are stored in users' projects.

use super::parameter::{Kind, Parameter, Unit};
use super::points;
use rampdrive_dsp::{Arithmetic, Curve, Front, Guard, Phase, Settings, Stereo, inventory};

/// Declares a constant for each row, and [`ALL`] in the same order.
macro_rules! parameters {
    ($($constant:ident: $id:literal, $name:literal, $group:expr, $field:ident $([$place:literal])?,
        $unit:ident, $kind:ident $values:tt, $help:expr;)*) => {
        $(pub const $constant: &Parameter = &{
            let (kind, read, write) = parameters!(@$kind $field $([$place])? $values);
            let (group, unit) = ($group, Unit::$unit);
            Parameter { id: $id, name: $name, help: $help, group, unit, kind, read, write }
        };)*
        pub const ALL: [&Parameter; [$($id),*].len()] = [$($constant),*];
        const FIELDS: &[&str] = &[$(stringify!($field),)* points::ID];
    };
    (@continuous $field:ident $([$place:literal])? ($range:ident)) => {
        access(
            Kind::Continuous(Settings::$range),
            |s| s.$field$([$place])?,
            |s, value| s.$field$([$place])? = value,
        )
    };
    (@whole $field:ident ($range:ident)) => {
        access(Kind::Whole(Settings::$range), |s| s.$field as f32, |s, x| s.$field = x as u32)
    };
    (@named $field:ident ($($text:literal),*)) => {
        access(Kind::Choice(&[$($text),*]), |s| s.$field as f32, |s, x| s.$field = x as u32)
    };
    (@switch $field:ident ()) => {
        access(Kind::Switch, |s| s.$field.into(), |s, value| s.$field = value != 0.0)
    };
    (@choice $field:ident ($type:ident: $($variant:ident $text:literal),*)) => {{
        const VARIANTS: &[$type] = &[$($type::$variant),*];
        access(
            Kind::Choice(&[$($text),*]),
            |s| VARIANTS.iter().take_while(|&&variant| variant != s.$field).count() as f32,
            |s, index| s.$field = VARIANTS[index as usize],
        )
    }};
}

type Access = (Kind, fn(&Settings) -> f32, fn(&mut Settings, f32));

/// Gives the closures their types.
const fn access(kind: Kind, read: fn(&Settings) -> f32, write: fn(&mut Settings, f32)) -> Access {
    (kind, read, write)
}

const SHAPE: &str = "Shape";
const LEVEL: &str = "Level";
const OVERSAMPLING: &str = "Oversampling";
const STEREO_AND_TILT: &str = "Stereo and tilt";
const SPLITTING: &str = "Bands";

const BAND_DRIVE_HELP: &str = "Makes this band clip earlier, and leaves its quiet parts as loud";
const BAND_CEILING_HELP: &str = "Lowers this band's ceiling, which sounds like more band drive";
const BAND_MIX_HELP: &str = "The share of this band that goes through its curve";
const BAND_LEVEL_HELP: &str = "Turns this band up or down after its curve";

parameters! {
    CURVE: "curve", "Curve", SHAPE, curve, None,
        choice(Curve: Hard "hard", Cubic "cubic", Tanh "tanh", Algebraic "algebraic", Tube "tube",
            Fold "fold"),
        "How peaks are bent on their way to the ceiling";
    DRIVE: "drive", "Drive", SHAPE, drive_db, Decibels, continuous(DRIVE_DB),
        "The gain into the curve: more is louder and dirtier";
    KNEE: "knee", "Knee", SHAPE, knee_percent, Percent, continuous(KNEE_PERCENT),
        "Rounds the corner of the hard curve";
    BIAS: "bias", "Bias", SHAPE, bias_percent, Percent, continuous(BIAS_PERCENT),
        "Moves the signal off the curve's centre, which adds even harmonics";
    CEILING: "ceiling", "Ceiling", SHAPE, ceiling_db, Decibels, continuous(CEILING_DB),
        "The level where the curve flattens and the guard holds the output";
    GUARD: "guard", "Guard", LEVEL, guard, None,
        choice(Guard: Off "off", Sample "sample", True "true"),
        "Holds the output's sample peak or true peak under the ceiling";
    MIX: "mix", "Mix", LEVEL, mix_percent, Percent, continuous(MIX_PERCENT),
        "The share of saturated signal in the output";
    OUTPUT: "output", "Output", LEVEL, output_db, Decibels, continuous(OUTPUT_DB),
        "The gain after the mix and before the guard";
    AUTO_GAIN: "auto-gain", "Auto Gain", LEVEL, auto_gain, None, switch(),
        "Takes back the loudness that Drive would add at -18 dBFS; louder sound ends up too quiet";
    DELTA: "delta", "Delta", LEVEL, delta, None, switch(),
        "Plays only what the curve changed";
    FRONT: "front", "Front", OVERSAMPLING, front, Times,
        choice(Front: X1 "1", X2 "2", X4 "4", X8 "8", X16 "16"),
        "Oversampling by half-band filters, ahead of the interpolator";
    FACTOR: "factor", "Factor L", OVERSAMPLING, factor, Times, whole(FACTOR),
        "Oversampling by the linear interpolator: the harder the drive, the more it buys";
    ARITHMETIC: "arithmetic", "Arithmetic", OVERSAMPLING, arithmetic, None,
        choice(Arithmetic: Float "float", Fixed "fixed"),
        "Whether the interpolator runs in floating point or in integers";
    BITS: "bits", "Bits", OVERSAMPLING, bits, Bits, whole(BITS),
        "The sample width in fixed point, where full scale is +12 dBFS";
    PHASE: "phase", "Phase", OVERSAMPLING, phase, None,
        choice(Phase: Linear "linear", Minimum "minimum"),
        "Minimum has next to no latency, but no Mask or Detail, and its guard holds sample peaks only";
    BYPASS: "bypass", "Bypass", LEVEL, bypass, None, switch(),
        "Passes the input untouched, with the same latency";
    DETAIL: "detail", "Detail", SHAPE, detail_percent, Percent, continuous(DETAIL_PERCENT),
        "Takes peaks out as smooth bumps before the curve, so that treble rides through";
    LINK: "link", "Link", LEVEL, link, None, switch(),
        "Takes Drive back after the curve, so that what is not clipped keeps its level";
    STEREO: "stereo", "Stereo", STEREO_AND_TILT, stereo, None,
        choice(Stereo: LeftRight "left-right", MidSide "mid-side"),
        "What the curve sees of two channels";
    SIDE_DRIVE: "side-drive", "Side Drive", STEREO_AND_TILT, side_drive_db, Decibels,
        continuous(SIDE_DRIVE_DB), "Added to Drive for the side, in mid-side";
    TILT: "tilt", "Tilt", STEREO_AND_TILT, tilt_db, Decibels, continuous(TILT_DB),
        "How much harder treble is driven than bass; undone after the curve";
    PIVOT: "pivot", "Pivot", STEREO_AND_TILT, pivot_hz, Hertz, continuous(PIVOT_HZ),
        "The middle of the tilt";
    BANDS: "bands", "Bands", SPLITTING, bands, None, whole(BANDS),
        "How many bands have a curve each; more than one raises the latency";
    SPLIT1: "split1", "Split 1", SPLITTING, splits_hz[0], Hertz, continuous(SPLIT_HZ),
        "The crossover between bands 1 and 2";
    SPLIT2: "split2", "Split 2", SPLITTING, splits_hz[1], Hertz, continuous(SPLIT_HZ),
        "The crossover between bands 2 and 3";
    SPLIT3: "split3", "Split 3", SPLITTING, splits_hz[2], Hertz, continuous(SPLIT_HZ),
        "The crossover between bands 3 and 4";
    BAND1_DRIVE: "band1-drive", "Band 1 Drive", "Band 1", band_drive_db[0], Decibels,
        continuous(BAND_DRIVE_DB), BAND_DRIVE_HELP;
    BAND2_DRIVE: "band2-drive", "Band 2 Drive", "Band 2", band_drive_db[1], Decibels,
        continuous(BAND_DRIVE_DB), BAND_DRIVE_HELP;
    BAND3_DRIVE: "band3-drive", "Band 3 Drive", "Band 3", band_drive_db[2], Decibels,
        continuous(BAND_DRIVE_DB), BAND_DRIVE_HELP;
    BAND4_DRIVE: "band4-drive", "Band 4 Drive", "Band 4", band_drive_db[3], Decibels,
        continuous(BAND_DRIVE_DB), BAND_DRIVE_HELP;
    BAND1_CEILING: "band1-ceiling", "Band 1 Ceiling", "Band 1", band_ceiling_db[0], Decibels,
        continuous(BAND_CEILING_DB), BAND_CEILING_HELP;
    BAND2_CEILING: "band2-ceiling", "Band 2 Ceiling", "Band 2", band_ceiling_db[1], Decibels,
        continuous(BAND_CEILING_DB), BAND_CEILING_HELP;
    BAND3_CEILING: "band3-ceiling", "Band 3 Ceiling", "Band 3", band_ceiling_db[2], Decibels,
        continuous(BAND_CEILING_DB), BAND_CEILING_HELP;
    BAND4_CEILING: "band4-ceiling", "Band 4 Ceiling", "Band 4", band_ceiling_db[3], Decibels,
        continuous(BAND_CEILING_DB), BAND_CEILING_HELP;
    BAND1_MIX: "band1-mix", "Band 1 Mix", "Band 1", band_mix_percent[0], Percent,
        continuous(BAND_MIX_PERCENT), BAND_MIX_HELP;
    BAND2_MIX: "band2-mix", "Band 2 Mix", "Band 2", band_mix_percent[1], Percent,
        continuous(BAND_MIX_PERCENT), BAND_MIX_HELP;
    BAND3_MIX: "band3-mix", "Band 3 Mix", "Band 3", band_mix_percent[2], Percent,
        continuous(BAND_MIX_PERCENT), BAND_MIX_HELP;
    BAND4_MIX: "band4-mix", "Band 4 Mix", "Band 4", band_mix_percent[3], Percent,
        continuous(BAND_MIX_PERCENT), BAND_MIX_HELP;
    SOLO: "solo", "Solo", SPLITTING, solo, None, named("off", "1", "2", "3", "4"),
        "Plays one band alone";
    MASK: "mask", "Mask", SHAPE, mask, None, switch(),
        "Takes peaks out as the error that the music hides best; adds 20 ms of latency";
    BAND1_LEVEL: "band1-level", "Band 1 Level", "Band 1", band_level_db[0], Decibels,
        continuous(BAND_LEVEL_DB), BAND_LEVEL_HELP;
    BAND2_LEVEL: "band2-level", "Band 2 Level", "Band 2", band_level_db[1], Decibels,
        continuous(BAND_LEVEL_DB), BAND_LEVEL_HELP;
    BAND3_LEVEL: "band3-level", "Band 3 Level", "Band 3", band_level_db[2], Decibels,
        continuous(BAND_LEVEL_DB), BAND_LEVEL_HELP;
    BAND4_LEVEL: "band4-level", "Band 4 Level", "Band 4", band_level_db[3], Decibels,
        continuous(BAND_LEVEL_DB), BAND_LEVEL_HELP;
    DRAWN: "drawn", "Drawn", SHAPE, drawn, None, switch(),
        "Uses the curve through your own points in place of the built-in one";
}

const _: () = {
    assert!(has_all(FIELDS, inventory::FIELDS), "a field of Settings has no row here");
    let Kind::Choice(curves) = CURVE.kind else { unreachable!() };
    assert!(has_all(curves, inventory::CURVES), "a curve has no name here");
};

const fn has_all(have: &[&str], wanted: &[&str]) -> bool {
    let Some((name, rest)) = wanted.split_first() else { return true };
    let mut index = 0;
    while index < have.len() && !have[index].eq_ignore_ascii_case(name) {
        index += 1;
    }
    index < have.len() && has_all(have, rest)
}

/// The latency depends only on which of these are at their default.
const CHANGE_LATENCY: [&Parameter; 3] = [PHASE, BANDS, MASK];
pub const LATENCY_CASES: usize = 1 << CHANGE_LATENCY.len();

pub const SPLITS: [&Parameter; 3] = [SPLIT1, SPLIT2, SPLIT3];
/// Each band's drive, level and mix.
pub const OF_BANDS: [[&Parameter; 3]; 4] = [
    [BAND1_DRIVE, BAND1_LEVEL, BAND1_MIX],
    [BAND2_DRIVE, BAND2_LEVEL, BAND2_MIX],
    [BAND3_DRIVE, BAND3_LEVEL, BAND3_MIX],
    [BAND4_DRIVE, BAND4_LEVEL, BAND4_MIX],
];
/// A lower ceiling acts as just as much more drive, so these have no knobs.
pub const BAND_CEILINGS: [&Parameter; 4] =
    [BAND1_CEILING, BAND2_CEILING, BAND3_CEILING, BAND4_CEILING];

impl Parameter {
    pub fn by_id(id: &str) -> Option<&'static Self> {
        ALL.into_iter().find(|parameter| parameter.id == id)
    }

    /// The parameter's place in [`ALL`].
    pub fn index(&self) -> usize {
        ALL.iter().take_while(|&&other| other != self).count()
    }

    /// Hosts cannot follow such a change while playing, so they may not automate it.
    pub fn changes_latency(&self) -> bool {
        CHANGE_LATENCY.contains(&self)
    }
}

/// A number below [`LATENCY_CASES`]. Settings that agree in it have the same latency.
pub fn latency_case(settings: &Settings) -> usize {
    let is_changed = |parameter: &Parameter| parameter.get(settings) != parameter.default();
    CHANGE_LATENCY.iter().rfold(0, |case, parameter| 2 * case + usize::from(is_changed(parameter)))
}

/// Settings that are in this [`latency_case`].
pub fn settings_in_latency_case(case: usize) -> Settings {
    let mut settings = Settings::default();
    for (bit, parameter) in CHANGE_LATENCY.iter().enumerate() {
        if case >> bit & 1 == 1 {
            parameter.set(&mut settings, parameter.bounds().1);
        }
    }
    settings
}

/// The settings in which each parameter has the value at its place in [`ALL`].
pub fn settings_from(values: impl IntoIterator<Item = f32>) -> Settings {
    let mut settings = Settings::default();
    ALL.iter().zip(values).for_each(|(parameter, value)| parameter.set(&mut settings, value));
    settings
}

/// The settings in which each parameter is at `share` of its range.
pub fn settings_at(share: impl Fn(&Parameter) -> f32) -> Settings {
    settings_from(ALL.map(|parameter| parameter.at_share(share(parameter))))
}
