//! Which Front and L are worth their cost, for a given sound.

use super::aliasing::AliasFigure;
use super::speed::{BLOCK_FRAMES, StereoRun};
use crate::params::as_it_will_be_heard;
use rampdrive_dsp::{Engine, Front, Settings};
use serde::Serialize;

pub const GOAL_DB: f64 = -120.0;
/// Settings this near the cleanest count as equal to it.
const AS_CLEAN_DB: f64 = 0.5;
/// Front 1 has a sound of its own, so it is never advised.
const FRONTS: [Front; 4] = [Front::X2, Front::X4, Front::X8, Front::X16];
const TIMING_ROUNDS: usize = 12;

#[derive(Clone, Copy, Serialize)]
pub struct Advice {
    #[serde(serialize_with = "as_number")]
    pub front: Front,
    pub factor: u32,
    pub alias_db: f64,
}

fn as_number<S: serde::Serializer>(front: &Front, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u32(front.times())
}

impl Advice {
    /// The cheapest on this computer that reach [`GOAL_DB`], or else the cleanest. `None` if the
    /// engine cannot take the rate, or once `is_wanted` says no.
    pub fn find(rate: f64, settings: &Settings, is_wanted: &dyn Fn() -> bool) -> Option<Self> {
        let mut settings = as_it_will_be_heard(*settings);
        // Mask turns a pure tone down, so that it never meets the curve. Music's peaks still do.
        settings.mask = false;
        let measure = |front, factor| {
            let mut trial = Self { front, factor, alias_db: 0.0 };
            let figure =
                is_wanted().then(|| AliasFigure::of_engine(rate, &trial.apply(settings)))?;
            trial.alias_db = figure.ok()?.mean_db();
            Some(trial)
        };
        let (least, most) = Settings::FACTOR.into_inner();
        let mut candidates: Vec<Self> =
            FRONTS.map(|front| measure(front, most)).into_iter().collect::<Option<_>>()?;
        let cleanest = candidates.iter().map(|best| best.alias_db).fold(f64::MAX, f64::min);
        let goal = if cleanest <= GOAL_DB { GOAL_DB } else { cleanest + AS_CLEAN_DB };
        candidates.retain(|candidate| candidate.alias_db <= goal);

        // Aliasing falls as L grows, so halving finds each Front's least.
        for candidate in &mut candidates {
            let mut lowest = least;
            while lowest < candidate.factor {
                match measure(candidate.front, lowest.midpoint(candidate.factor))? {
                    trial if trial.alias_db <= goal => *candidate = trial,
                    trial => lowest = trial.factor + 1,
                }
            }
        }
        cheapest(rate, settings, &candidates)
    }

    pub fn apply(&self, mut settings: Settings) -> Settings {
        (settings.front, settings.factor) = (self.front, self.factor);
        settings
    }

    pub fn describe(&self) -> String {
        let Self { front, factor, alias_db } = self;
        let claim = match *alias_db <= GOAL_DB {
            true => format!("is the cheapest that reaches {GOAL_DB} dB"),
            false => format!("is the cleanest, at {alias_db:.0} dB"),
        };
        format!("{} x {factor} {claim}", front.times())
    }
}

/// They take turns and keep their best time, so that a busy computer favours none.
fn cheapest(rate: f64, settings: Settings, candidates: &[Advice]) -> Option<Advice> {
    let racer = |&advice: &Advice| {
        Some((advice, Engine::new(rate, 2, &advice.apply(settings)).ok()?, f64::MAX))
    };
    let mut racers: Vec<_> = candidates.iter().map(racer).collect::<Option<_>>()?;
    let mut run = StereoRun::of_noise(1.0);
    for _ in 0..TIMING_ROUNDS {
        for (_, engine, best) in &mut racers {
            *best = best.min(run.time(BLOCK_FRAMES, |block| engine.process(block)));
        }
    }
    racers.into_iter().min_by(|a, b| a.2.total_cmp(&b.2)).map(|(advice, ..)| advice)
}
