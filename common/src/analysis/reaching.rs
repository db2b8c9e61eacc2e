//! Finds the Drive that gives a loudness, or says why none does.

use super::search;
use crate::params::as_it_will_be_heard;
use crate::params::table::{CEILING, DRIVE, MIX, OUTPUT};
use anyhow::{Result, bail, ensure};
use rampdrive_dsp::Settings;
use std::cell::Cell;
use std::ops::RangeInclusive;

/// From the meter's gate to more than stereo at full scale has.
pub const TARGET_LUFS: RangeInclusive<f32> = -70.0..=6.0;
const CLOSE_ENOUGH_LU: f64 = 0.1;
/// What a result under the meter's gate counts as.
const SILENT_LUFS: f64 = -80.0;

/// Sound whose loudness can be measured at any settings.
pub trait Programme: Send + Sync {
    /// What messages call it.
    fn name(&self) -> String;

    /// The result's integrated loudness, if it has one. `go_on` hears the share that is done, and
    /// ends the work by saying no.
    fn lufs_with(&self, settings: &Settings, go_on: &dyn Fn(f32) -> bool) -> Result<Option<f64>>;
}

/// An error is a whole sentence for the user, unless it is the programme's own.
pub fn find_drive(
    programme: &dyn Programme,
    settings: Settings,
    target_lufs: f64,
    go_on: &dyn Fn(f32) -> bool,
) -> Result<f32> {
    let mut settings = as_it_will_be_heard(settings);
    // With these, Drive meets a target only by wrecking the sound until it is quieter.
    for (name, is_on) in [("Auto Gain", settings.auto_gain), ("Link", settings.link)] {
        ensure!(!is_on, "{name} takes back the loudness that Drive adds. Turn it off first.");
    }
    let (trials, mut has_loudness) = (Cell::new(0.0), false);
    // The number of trials is not known beforehand, and is mostly four.
    let go_on = |share: f32| go_on(1.0 - 0.6_f32.powf(trials.get() + share));
    let (nearest, _) = search::nearest(Settings::DRIVE_DB, settings.drive_db, |drive_db| {
        settings.drive_db = drive_db;
        let lufs = programme.lufs_with(&settings, &go_on)?;
        ensure!(go_on(1.0), "The search was stopped.");
        trials.set(trials.get() + 1.0);
        has_loudness |= lufs.is_some();
        Ok(lufs.unwrap_or(SILENT_LUFS) - target_lufs)
    })?;
    let name = programme.name();
    ensure!(has_loudness, "There is no loudness to measure in {name}: it is silent or too short.");
    if nearest.miss_lu.abs() > CLOSE_ENOUGH_LU {
        bail!(
            "No Drive takes {name} to {target_lufs:.1} LUFS. The nearest is {:.1} LUFS, with Drive \
             at {}. {}",
            target_lufs + nearest.miss_lu,
            DRIVE.display(nearest.db as f32),
            name_obstacle(&settings, nearest.miss_lu > 0.0),
        );
    }
    Ok(nearest.db as f32)
}

fn name_obstacle(settings: &Settings, is_too_loud: bool) -> String {
    let (parameter, cure) = match settings {
        _ if is_too_loud => (OUTPUT, "Lower"),
        Settings { output_db: ..0.0, .. } => (OUTPUT, "Raise"),
        Settings { mix_percent: ..100.0, .. } => (MIX, "Raise"),
        Settings { ceiling_db: ..-1.0, .. } => (CEILING, "Raise"),
        _ => return "Nothing louder fits under the ceiling, so choose a lower target.".into(),
    };
    format!(
        "{cure} {}, which is at {}.",
        parameter.name,
        parameter.display(parameter.get(settings))
    )
}
