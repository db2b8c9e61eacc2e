//! Finds the decibels at which a loudness is reached, in few trials, since each is a whole render.
//!
//! Loudness mostly follows a gain smoothly, so secants close in within three or four trials. But
//! Link and Auto Gain take Drive back, and then it can stay level or fall. So where secants find no
//! crossing, the whole range is looked over before the search gives up.

use std::ops::RangeInclusive;

/// The search goes on to well within what is promised, so that the report prints the target.
const AIM_LU: f64 = 0.03;
const MOST_TRIALS: usize = 18;
const MOST_EXTRAPOLATIONS: usize = 5;
/// The range is looked over in this many steps.
const SURVEY_STEPS: u8 = 5;
/// Around the nearest miss, gaps are halved down to this.
const FINEST_GAP_DB: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub db: f64,
    /// Above zero if too loud.
    pub miss_lu: f64,
}

/// Returns the trial that came nearest, and how many there were. A trial that fails ends it.
pub fn nearest<E>(
    range: RangeInclusive<f32>,
    start_db: f32,
    mut miss_at: impl FnMut(f32) -> Result<f64, E>,
) -> Result<(Trial, usize), E> {
    let (lowest, highest) = (f64::from(*range.start()), f64::from(*range.end()));
    let snap = |db: f64| (db.clamp(lowest, highest) * 100.0).round() / 100.0 + 0.0;
    let (mut trials, mut db) = (Vec::new(), snap(start_db.into()));
    loop {
        trials.push(Trial { db, miss_lu: miss_at(db as f32)? });
        trials.sort_by(|a, b| a.miss_lu.abs().total_cmp(&b.miss_lu.abs()));
        let mut along = trials.clone();
        along.sort_by(|a, b| a.db.total_cmp(&b.db));

        let secant = secant(&trials);
        let ideas = crossings(&along, secant)
            .chain((trials.len() <= MOST_EXTRAPOLATIONS).then_some(secant))
            .chain(unvisited(&along, lowest, highest))
            .chain(beside(&along, trials[0]));
        let is_new = |db: &f64| db.is_finite() && trials.iter().all(|trial| trial.db != *db);
        match ideas.map(snap).find(is_new) {
            Some(next) if trials[0].miss_lu.abs() > AIM_LU && trials.len() < MOST_TRIALS => {
                db = next
            }
            _ => return Ok((trials[0], trials.len())),
        }
    }
}

/// Where the line through the two best trials meets the target. With one, its slope is taken as 1.
fn secant(best_first: &[Trial]) -> f64 {
    let best = best_first[0];
    let slope = best_first.get(1).map(|next| (next.miss_lu - best.miss_lu) / (next.db - best.db));
    best.db - best.miss_lu / slope.unwrap_or(1.0)
}

/// A point in each gap that the target lies in.
fn crossings(along: &[Trial], secant_db: f64) -> impl Iterator<Item = f64> {
    let crossed = along.array_windows().filter(|[low, high]| low.miss_lu * high.miss_lu < 0.0);
    crossed.flat_map(move |&[low, high]| {
        let inside = Some(secant_db).filter(|&db| low.db < db && db < high.db);
        // Kept off the ends, where a bent curve would have it creep.
        let share = (low.miss_lu / (low.miss_lu - high.miss_lu)).clamp(0.2, 0.8);
        inside.into_iter().chain([low.db + share * (high.db - low.db)])
    })
}

/// The ends of the range, and even steps between them that no trial has come near.
fn unvisited(along: &[Trial], lowest: f64, highest: f64) -> impl Iterator<Item = f64> {
    let step = (highest - lowest) / f64::from(SURVEY_STEPS);
    let inner = (1..SURVEY_STEPS).map(move |index| lowest + step * f64::from(index));
    let is_far = move |db: &f64| along.iter().all(|trial| (trial.db - db).abs() > step / 2.0);
    [highest, lowest].into_iter().chain(inner.filter(is_far))
}

/// The middle of the wider gap beside the best trial, where a summit may hide.
fn beside(along: &[Trial], best: Trial) -> Option<f64> {
    let [low, _, high] = along.array_windows().find(|[_, middle, _]| middle.db == best.db)?;
    let far = if best.db - low.db > high.db - best.db { low } else { high };
    let is_worth_it = (far.db - best.db).abs() > FINEST_GAP_DB
        && (low.miss_lu - high.miss_lu).abs().max((far.miss_lu - best.miss_lu).abs()) > AIM_LU;
    is_worth_it.then_some((best.db + far.db) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(miss: impl Fn(f64) -> f64) -> (Trial, usize) {
        nearest(-12.0..=48.0, 2.0, |db| Ok::<_, ()>(miss(db.into()))).unwrap()
    }

    #[test]
    fn a_loudness_that_rises_and_saturates_takes_few_trials() {
        for target in [-10.0, -3.0, 0.5, 4.0, 8.0, 11.0] {
            let clipped = |db: f64| -10.0 * (10_f64.powf(-db / 10.0) + 0.06).log10() - target;
            let (best, trials) = search(clipped);
            assert!(best.miss_lu.abs() <= AIM_LU && trials <= 7, "{target}: {best:?}, {trials}");
        }
    }

    #[test]
    fn a_loudness_that_is_level_then_falls_or_has_a_summit_is_found() {
        let linked = |db: f64| 5.0 - (db - 14.0).max(0.0) * 0.8;
        let summit = |db: f64| 0.3 - ((db - 29.0) / 4.0).powi(2).min(3.0);
        assert!(search(linked).0.miss_lu.abs() <= AIM_LU);
        assert!(search(summit).0.miss_lu.abs() <= AIM_LU);
    }

    #[test]
    fn out_of_reach_the_nearest_is_told() {
        let (best, _) = search(|db| -2.0 - ((db - 20.0) / 10.0).powi(2));
        assert!((best.miss_lu + 2.0).abs() < 0.05, "{best:?}");
        let (level, trials) = search(|_| 3.0);
        assert!(level.miss_lu == 3.0 && trials < 9, "{trials}");
    }
}
