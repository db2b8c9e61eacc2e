//! Every parameter. Ids, ranges and the order of choices are stored in users' projects.

use super::{Kind, Parameter, Unit};
use rampdrive_dsp::{Arithmetic, Curve, Front, Guard, Phase, Settings};

/// Declares a constant for each row, and [`ALL`] in the same order.
macro_rules! parameters {
    ($($constant:ident: $id:literal, $name:literal, $field:ident, $unit:ident,
        $kind:ident $values:tt, $help:literal;)*) => {
        $(pub const $constant: &Parameter = &{
            let (kind, read, write) = parameters!(@$kind $field $values);
            Parameter { id: $id, name: $name, help: $help, unit: Unit::$unit, kind, read, write }
        };)*
        pub const ALL: [&Parameter; [$($id),*].len()] = [$($constant),*];
    };
    (@continuous $field:ident ($range:ident)) => {
        access(Kind::Continuous(Settings::$range), |s| s.$field, |s, value| s.$field = value)
    };
    (@whole $field:ident ($range:ident)) => {
        access(Kind::Whole(Settings::$range), |s| s.$field as f32, |s, x| s.$field = x as u32)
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

impl Parameter {
    /// Hosts cannot follow such a change while playing, so they may not automate it.
    pub fn changes_latency(&self) -> bool {
        self == PHASE
    }
}

type Access = (Kind, fn(&Settings) -> f32, fn(&mut Settings, f32));

/// Gives the closures their types.
const fn access(kind: Kind, read: fn(&Settings) -> f32, write: fn(&mut Settings, f32)) -> Access {
    (kind, read, write)
}

parameters! {
    CURVE: "curve", "Curve", curve, None,
        choice(Curve: Hard "hard", Cubic "cubic", Tanh "tanh", Algebraic "algebraic", Tube "tube",
            Fold "fold"),
        "How peaks are bent on their way to the ceiling";
    DRIVE: "drive", "Drive", drive_db, Decibels, continuous(DRIVE_DB),
        "The gain into the curve: more is louder and dirtier";
    KNEE: "knee", "Knee", knee_percent, Percent, continuous(KNEE_PERCENT),
        "Rounds the corner of the hard curve";
    BIAS: "bias", "Bias", bias_percent, Percent, continuous(BIAS_PERCENT),
        "Moves the signal off the curve's centre, which adds even harmonics";
    CEILING: "ceiling", "Ceiling", ceiling_db, Decibels, continuous(CEILING_DB),
        "The level where the curve flattens and the guard holds the output";
    GUARD: "guard", "Guard", guard, None, choice(Guard: Off "off", Sample "sample", True "true"),
        "Holds the output's sample peak or true peak under the ceiling";
    MIX: "mix", "Mix", mix_percent, Percent, continuous(MIX_PERCENT),
        "The share of saturated signal in the output";
    OUTPUT: "output", "Output", output_db, Decibels, continuous(OUTPUT_DB),
        "The gain after the mix and before the guard";
    AUTO_GAIN: "auto-gain", "Auto Gain", auto_gain, None, switch(),
        "Takes back the loudness that Drive adds, for a fair comparison";
    DELTA: "delta", "Delta", delta, None, switch(),
        "Plays only what the curve changed";
    FRONT: "front", "Front", front, Times,
        choice(Front: X1 "1", X2 "2", X4 "4", X8 "8", X16 "16"),
        "Oversampling by half-band filters, ahead of the interpolator";
    FACTOR: "factor", "Factor L", factor, Times, whole(FACTOR),
        "Oversampling by the linear interpolator; past Front, more buys little";
    ARITHMETIC: "arithmetic", "Arithmetic", arithmetic, None,
        choice(Arithmetic: Float "float", Fixed "fixed"),
        "Whether the interpolator runs in floating point or in integers";
    BITS: "bits", "Bits", bits, Bits, whole(BITS),
        "The sample width in fixed point, where full scale is +12 dBFS";
    PHASE: "phase", "Phase", phase, None, choice(Phase: Linear "linear", Minimum "minimum"),
        "Minimum has next to no latency, but its guard holds sample peaks only";
    BYPASS: "bypass", "Bypass", bypass, None, switch(),
        "Passes the input untouched, with the same latency";
}
