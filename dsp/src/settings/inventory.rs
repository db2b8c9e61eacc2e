//! Every setting and curve by name, for Rampdrive's own parameter table. It is not public API.
//!
//! Another crate cannot match a `non_exhaustive` type in full. So these lists do not compile while
//! a name is missing here, and the table does not compile while one of them has no row.

use super::{Curve, Settings};

macro_rules! fields {
    ($($field:ident),*) => {{
        let _names_them_all = |Settings { $($field: _),* }: Settings| ();
        &[$(stringify!($field)),*]
    }};
}

macro_rules! curves {
    ($($curve:ident),*) => {{
        let _names_them_all = |curve: Curve| match curve { $(Curve::$curve)|* => () };
        &[$(stringify!($curve)),*]
    }};
}

/// The fields of [`Settings`].
#[rustfmt::skip]
pub const FIELDS: &[&str] = fields![
    curve, drive_db, knee_percent, bias_percent, ceiling_db, guard, mix_percent, output_db,
    auto_gain, delta, front, factor, arithmetic, bits, phase, bypass, detail_percent, link, stereo,
    side_drive_db, tilt_db, pivot_hz, bands, splits_hz, band_drive_db, band_ceiling_db,
    band_mix_percent, solo, mask, band_level_db, drawn, points
];

/// The variants of [`Curve`].
pub const CURVES: &[&str] = curves![Hard, Cubic, Tanh, Algebraic, Tube, Fold];
