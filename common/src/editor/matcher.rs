//! Match: keeps what is heard as loud as the input, by a gain that is no parameter.
//!
//! The gain comes from the last seconds of input and output. When a setting changes, those outputs
//! are void. The gain then moves at once by a rough guess, and soon after by a trial of the same
//! seconds at the new settings. In between changes it only creeps, so that nothing pumps.

use super::job::Job;
use super::monitor::steps::Played;
use crate::analysis::loudness::{STEPS_PER_SECOND, is_audible};
use crate::analysis::matching::{self, RECENT_STEPS, Recent};
use crate::analysis::trial::{Step, try_out};
use crate::params::as_it_will_be_heard;
use crate::tap::Feed;
use rampdrive_dsp::Settings;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const GAIN_DB: RangeInclusive<f32> = -72.0..=24.0;
/// The gain stands still while it is this near the right one.
const SLACK_DB: f32 = 0.05;
const CREEP_DB_PER_SECOND: f32 = 0.5;
/// For this long after a change, the output may still be that of the old settings.
const SETTLING_STEPS: usize = 4;
/// Under automation the trials would otherwise keep a processor busy.
const SECONDS_BETWEEN_TRIALS: f64 = 0.3;

pub struct Matcher {
    feed: Arc<Feed>,
    is_on: bool,
    gain_db: f32,
    /// Whether the gain rests on a guess.
    is_rough: bool,
    recent: Recent,
    settings: Settings,
    steps_since_change: usize,
    trial: Option<Trial>,
    last_trial_time: f64,
}

struct Trial {
    settings: Settings,
    steps: Vec<Step>,
    job: Job<Vec<[f64; 2]>>,
}

impl Matcher {
    pub fn new(feed: Arc<Feed>, settings: Settings) -> Self {
        Self {
            feed,
            is_on: false,
            gain_db: 0.0,
            is_rough: true,
            recent: Recent::default(),
            settings,
            steps_since_change: SETTLING_STEPS,
            trial: None,
            last_trial_time: f64::MIN,
        }
    }

    /// `None` while Match is off.
    pub fn gain_db(&self) -> Option<f32> {
        self.is_on.then(|| self.gain_db.clamp(*GAIN_DB.start(), *GAIN_DB.end()))
    }

    pub fn toggle(&mut self) {
        self.is_on ^= true;
        let measured = self.recent.gain_db().filter(|_| self.recent.unmeasured().is_empty());
        let guess = || self.recent.rough_gain_db(&as_it_will_be_heard(self.settings));
        (self.gain_db, self.is_rough) = (measured.unwrap_or_else(guess), measured.is_none());
    }

    /// Whether it needs more frames, even with no sound.
    pub fn is_busy(&self) -> bool {
        self.is_on && (self.trial.is_some() || !self.recent.unmeasured().is_empty())
    }

    /// For the end of every frame, so that the gain moves together with a knob.
    pub fn update(&mut self, settings: Settings, steps: Vec<Played>, time: f64) {
        steps.into_iter().for_each(|played| self.hear(played));
        let before = std::mem::replace(&mut self.settings, settings);
        if before != settings {
            self.steps_since_change = 0;
        }
        let [before, heard] = [before, settings].map(as_it_will_be_heard);
        if before != heard {
            self.recent.forget_outputs();
            self.is_rough = true;
            self.carry_gain_over(self.gain_db, &before);
        }
        if let Some(trial) = self.trial.take_if(|trial| trial.job.is_finished()) {
            self.learn_from(trial);
        }
        if self.is_on
            && self.trial.is_none()
            && time >= self.last_trial_time + SECONDS_BETWEEN_TRIALS
        {
            self.start_trial(time);
        }
        self.feed.match_db.store(self.gain_db().unwrap_or(0.0), Relaxed);
    }

    fn hear(&mut self, Played { step, output_power, .. }: Played) {
        let acting = self.settings.acting(step.channels);
        let is_trusted =
            self.steps_since_change >= SETTLING_STEPS && acting == as_it_will_be_heard(acting);
        self.steps_since_change += 1;
        let is_silent = !is_audible(step.power);
        self.recent.add(step, is_trusted.then_some(output_power));
        if !self.is_on || is_silent {
            return;
        }
        self.is_rough &= !self.recent.unmeasured().is_empty();
        if let Some(wanted_db) = self.recent.gain_db().filter(|_| !self.is_rough) {
            // While little has been heard, the gain is hardly more than a guess and may hurry.
            let haste = (RECENT_STEPS as f32 / self.recent.steps() as f32).powi(2);
            let most = haste * CREEP_DB_PER_SECOND / STEPS_PER_SECOND as f32;
            let miss = wanted_db - self.gain_db;
            self.gain_db += (miss - miss.clamp(-SLACK_DB, SLACK_DB)).clamp(-most, most);
        }
    }

    fn start_trial(&mut self, time: f64) {
        let (settings, steps) = (as_it_will_be_heard(self.settings), self.recent.unmeasured());
        if !steps.is_empty() {
            let shared = steps.clone();
            let job = Job::start(move |is_wanted| try_out(&shared, &settings, &|_| is_wanted()));
            (self.trial, self.last_trial_time) = (Some(Trial { settings, steps, job }), time);
        }
    }

    fn learn_from(&mut self, Trial { settings, steps, job }: Trial) {
        // An engine that cannot be built passes the sound through.
        let unchanged = || steps.iter().map(|step| [step.power; 2]).collect();
        let powers = job.finish().unwrap_or_else(unchanged);
        if settings == as_it_will_be_heard(self.settings) {
            self.recent.learn(&steps, &powers);
            if std::mem::take(&mut self.is_rough) {
                self.gain_db = self.recent.gain_db().unwrap_or(self.gain_db);
            }
        } else if 2 * steps.len() > self.recent.steps()
            && let Some(gain_db) = matching::gain_db(&powers)
        {
            self.carry_gain_over(gain_db, &settings);
        }
    }

    /// Guesses the gain for the present settings from the one that is right for `other`.
    fn carry_gain_over(&mut self, gain_db: f32, other: &Settings) {
        if self.is_on {
            let guess = |settings: &Settings| self.recent.rough_gain_db(settings);
            self.gain_db = gain_db + guess(&as_it_will_be_heard(self.settings)) - guess(other);
        }
    }
}

impl Drop for Matcher {
    fn drop(&mut self) {
        self.feed.match_db.store(0.0, Relaxed);
    }
}
