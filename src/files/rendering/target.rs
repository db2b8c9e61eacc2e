//! Finds the Drive and the Output that reach a target, by trial renders.

use super::options::Target;
use super::programme::Progress;
use super::report::Report;
use super::trial::Loudness;
use anyhow::{Result, ensure};
use rampdrive_common::analysis::search::{self, Trial};
use rampdrive_dsp::Settings;

const PROMISED_LU: f64 = 0.1;
/// What a result under the meter's gate counts as.
const SILENT_LUFS: f64 = -80.0;
/// A sound that has lost less than this to the curve is hardly clipped.
const SLIGHT_LOSS_LU: f64 = 1.0;
/// Less room than this under the ceiling is not worth a warning.
const SLIGHT_ROOM_DB: f64 = 0.5;

/// The settings that reach a target, in whole hundredths, so that as flags they make the same file.
#[derive(Clone, Copy, Default)]
pub struct Found {
    pub drive_db: Option<f32>,
    pub output_db: Option<f32>,
    /// How many trial renders it took.
    pub passes: usize,
}

impl Found {
    /// Each after its parameter's id.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, f32)> + use<> {
        let values = [("drive", self.drive_db), ("output", self.output_db)];
        values.into_iter().filter_map(|(id, db)| Some((id, db?)))
    }

    pub fn apply(&self, mut settings: Settings) -> Settings {
        settings.drive_db = self.drive_db.unwrap_or(settings.drive_db);
        settings.output_db = self.output_db.unwrap_or(settings.output_db);
        settings
    }

    /// Drive makes up for a lowered Output, so the peaks are clipped and the ceiling is not reached.
    pub fn needless_clipping(&self, settings: &Settings, report: &Report) -> Option<String> {
        let drive_db = self.drive_db.filter(|_| self.output_db.is_none())?;
        let (output_db, ceiling_db) = (settings.output_db, f64::from(settings.ceiling_db));
        let room_db = (f64::from(settings.guard_ceiling_db()) - report.after.true_peak_db)
            .min((-output_db).into());
        let is_clipped = report.before.peak_db + f64::from(drive_db) > ceiling_db;
        (is_clipped && room_db >= SLIGHT_ROOM_DB).then(|| {
            format!(
                "Output is at {output_db:.1} dB, so it is clipped harder than the ceiling needs; \
                 with Output {room_db:.1} dB higher, less Drive reaches the same loudness"
            )
        })
    }
}

/// The share of a whole render's progress that so many trials stand for, not knowing their number.
pub fn share_after(trials: f64) -> f64 {
    1.0 - 0.75_f64.powf(trials)
}

/// `name` is the sound's, for messages.
pub fn find(
    target: Target,
    name: &str,
    settings: &Settings,
    progress: Progress,
    try_out: &mut dyn FnMut(&Settings, Progress) -> Result<Loudness>,
) -> Result<Found> {
    let (found, input_lufs) = (Found::default(), f64::NEG_INFINITY);
    let mut search = Search { target, name, settings, progress, try_out, found, input_lufs };
    let miss_lu = match target {
        Target::Loudness(_) => search.by_drive()?,
        Target::Match => search.by_output(0.0)?,
    };
    let (ids, values): (Vec<_>, Vec<_>) =
        search.found.values().map(|(id, db)| (id, format!("{id} {db:.2} dB"))).unzip();
    ensure!(
        miss_lu.abs() <= PROMISED_LU,
        "no {} takes {name} to {:.1} LUFS: the nearest is {:.1} LUFS, at {}",
        ids.join(" or "),
        search.wanted_lufs(),
        search.wanted_lufs() + miss_lu,
        values.join(" and "),
    );
    Ok(search.found)
}

struct Search<'a> {
    target: Target,
    name: &'a str,
    settings: &'a Settings,
    progress: Progress<'a>,
    try_out: &'a mut dyn FnMut(&Settings, Progress) -> Result<Loudness>,
    /// What is being tried, and in the end what came nearest.
    found: Found,
    input_lufs: f64,
}

/// Why the search along Drive stops early.
enum Stop {
    /// It is still too loud, by so many LU.
    AtLowestDrive(f64),
    Failed(anyhow::Error),
}

impl Search<'_> {
    /// Returns the miss that is left, as do the others: above zero if too loud.
    fn by_drive(&mut self) -> Result<f64> {
        let (lowest, highest) = Settings::DRIVE_DB.into_inner();
        let Settings { drive_db, output_db, link, auto_gain, .. } = *self.settings;
        let outcome = search::nearest(Settings::DRIVE_DB, drive_db, |db| {
            self.found.drive_db = Some(db);
            match self.miss().map_err(Stop::Failed)? {
                miss_lu if db == lowest && miss_lu > PROMISED_LU && !link && !auto_gain => {
                    Err(Stop::AtLowestDrive(miss_lu))
                }
                miss_lu => Ok(miss_lu),
            }
        });
        let Trial { db, miss_lu } = match outcome {
            Ok((nearest, _)) => nearest,
            Err(Stop::AtLowestDrive(miss_lu)) => return self.by_output(miss_lu),
            Err(Stop::Failed(error)) => return Err(error),
        };
        if miss_lu > PROMISED_LU {
            // Link or Auto Gain has taken Drive back, so it is left as it was set.
            self.found.drive_db = None;
            return self.by_output(0.0);
        }
        self.found.drive_db = Some(db as f32);
        // Output goes up only for a very quiet input. A flattened one would be made worse.
        let loss_lu = self.input_lufs + db + f64::from(output_db) - (self.wanted_lufs() + miss_lu);
        let is_unclipped = db as f32 == highest && loss_lu < SLIGHT_LOSS_LU;
        if miss_lu < -PROMISED_LU && is_unclipped { self.by_output(miss_lu) } else { Ok(miss_lu) }
    }

    /// `known_miss_lu` is that of Output as it was set, if it has been tried.
    fn by_output(&mut self, known_miss_lu: f64) -> Result<f64> {
        let start_db = self.settings.output_db - known_miss_lu as f32;
        let (nearest, _) = search::nearest(Settings::OUTPUT_DB, start_db, |db| {
            self.found.output_db = Some(db);
            self.miss()
        })?;
        self.found.output_db = Some(nearest.db as f32);
        Ok(nearest.miss_lu)
    }

    fn miss(&mut self) -> Result<f64> {
        let done = self.found.passes as f64;
        let mut progress =
            |share: Option<f64>| (self.progress)(share.map(|s| share_after(done + s)));
        let Loudness { before, after } =
            (self.try_out)(&self.found.apply(*self.settings), &mut progress)?;
        let [before, after] = [before.gated_lufs(), after.gated_lufs()];
        ensure!(
            before.is_finite() || after.is_finite() && self.target != Target::Match,
            "{} has no loudness to measure: it is silent, under 0.4 s long or below 8 kHz",
            self.name
        );
        (self.input_lufs, self.found.passes) = (before, self.found.passes + 1);
        Ok(after.max(SILENT_LUFS) - self.wanted_lufs())
    }

    fn wanted_lufs(&self) -> f64 {
        if let Target::Loudness(lufs) = self.target { lufs } else { self.input_lufs }
    }
}
