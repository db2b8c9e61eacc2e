//! What a render has to say of one file.

use super::levels::Levels;
use super::options::Target;
use crate::files::spec::Spec;

pub struct Report {
    /// The output's shape, with its true length.
    pub spec: Spec,
    pub before: Levels,
    pub after: Levels,
    pub found: Option<Found>,
    /// Whether the input has a loop of its own that spans all of it.
    pub is_marked_as_loop: bool,
    pub warnings: Vec<String>,
}

/// The setting that reaches a target.
#[derive(Clone, Copy)]
pub struct Found {
    pub target: Target,
    /// In whole hundredths, so that giving it as a flag makes the same file.
    pub db: f32,
    /// How many trial renders it took.
    pub passes: usize,
}

impl Report {
    pub fn describe_levels(&self) -> String {
        let change = |level: fn(&Levels) -> f64| {
            let [before, after] = [&self.before, &self.after].map(|levels| match level(levels) {
                db if db.is_finite() => format!("{:.1}", (db * 10.0).round() / 10.0 + 0.0),
                _ => "-inf".into(),
            });
            format!("{before} -> {after}")
        };
        let found =
            self.found.map(|found| format!(", {} {:.2} dB", found.target.parameter(), found.db));
        format!(
            "peak {} dBFS, true peak {} dBTP, loudness {} LUFS{}",
            change(|levels| levels.peak_db),
            change(|levels| levels.true_peak_db),
            change(|levels| levels.loudness_lufs),
            found.unwrap_or_default(),
        )
    }
}
