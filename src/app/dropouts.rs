//! Counting dropouts, also those that no driver reports.
//!
//! A stream's *lag* is the time since it opened less the length of the sound that has passed
//! through it. A late callback raises it for a moment. Lost sound raises it for good. So a dropout
//! is a step in the least lag of the last second, its *floor*, that is too high to be chance.

use std::collections::VecDeque;
use std::time::Duration;

/// How often a reading is taken.
pub const INTERVAL: Duration = Duration::from_millis(100);
const READINGS_KEPT: usize = 10;
/// In seconds. Clocks drift apart by less in one interval.
const LEAST_STEP: f64 = 0.0001;
/// With a long buffer a reading rests on few callbacks, which a busy computer can make late together.
const LEAST_STEP_IN_BUFFERS: f64 = 0.015;

/// What one interval brought.
#[derive(Clone, Copy)]
pub struct Reading {
    /// Of the output and the input, in seconds. Infinite if there was no callback.
    pub least_lags: [f64; 2],
    /// Whether a driver or one of our rings has told of a dropout.
    pub is_reported: bool,
}

pub struct DropoutFinder {
    least_step: f64,
    readings: VecDeque<Reading>,
    chances: [Chance; 2],
    has_just_counted: bool,
}

impl DropoutFinder {
    pub fn new(buffer_seconds: f64) -> Self {
        Self {
            least_step: LEAST_STEP.max(LEAST_STEP_IN_BUFFERS * buffer_seconds),
            readings: VecDeque::new(),
            chances: Default::default(),
            has_just_counted: false,
        }
    }

    /// Returns how many dropouts came to light.
    pub fn take(&mut self, reading: Reading) -> u64 {
        self.readings.push_back(reading);
        // A driver and a ring may each tell of one dropout, a reading apart.
        self.has_just_counted = reading.is_reported && !self.has_just_counted;
        let reported = u64::from(self.has_just_counted);
        if self.readings.len() <= READINGS_KEPT {
            return reported;
        }
        let [output, input] = [0, 1].map(|stream| self.has_stepped(stream));
        let (has_stepped, stream) = (output || input, usize::from(!output));

        // The step lies just after the oldest reading. A report of it comes when the sound is back.
        let is_back = |reading: &Reading| reading.least_lags[stream].is_finite();
        let back = self.readings.range(1..).position(is_back).unwrap_or(READINGS_KEPT);
        let mut around = self.readings.iter().take(back + 3);
        let is_new = has_stepped && !around.any(|reading| reading.is_reported);
        self.readings.pop_front();
        // The other stream may show the same dropout a moment later.
        self.readings[0].is_reported |= is_new;
        reported + u64::from(is_new)
    }

    /// Whether the floor rises as the oldest reading goes.
    fn has_stepped(&mut self, stream: usize) -> bool {
        let mut lags: [f64; READINGS_KEPT + 1] =
            std::array::from_fn(|age| self.readings[age].least_lags[stream]);
        let [oldest, later @ ..] = &mut lags;
        later.sort_by(f64::total_cmp);
        self.chances[stream].note(later[1] - later[0]);
        later[0] - *oldest > self.chances[stream].highest_rise().max(self.least_step)
    }
}

/// How far a floor rises with no loss: whenever the lowest reading goes, to the second lowest. That
/// is microseconds for most streams, and milliseconds where a server's period beats against ours.
#[derive(Default)]
struct Chance {
    rises: VecDeque<f64>,
}

impl Chance {
    const RISES_KEPT: usize = 101;
    const TIMES_THE_MEDIAN: f64 = 10.0;

    fn note(&mut self, rise: f64) {
        if rise.is_finite() {
            self.rises.truncate(Self::RISES_KEPT - 1);
            self.rises.push_front(rise);
        }
    }

    fn highest_rise(&self) -> f64 {
        let mut rises = Vec::from(self.rises.clone());
        rises.sort_by(f64::total_cmp);
        rises.get(rises.len() / 2).map_or(0.0, |median| Self::TIMES_THE_MEDIAN * median)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A minute of a stream whose clock drifts, and most of whose callbacks are up to 20 ms late.
    /// Each loss is a reading's number, the seconds lost, and whether the driver tells.
    fn count(stream: usize, losses: &[(usize, f64, bool)]) -> u64 {
        let (mut finder, mut random) = (DropoutFinder::new(0.01), fastrand::Rng::with_seed(1));
        let mut lag = 0.0;
        let mut read = |number: usize| {
            let loss = losses.iter().find(|loss| loss.0 == number);
            lag += 3e-4 * INTERVAL.as_secs_f64() + loss.map_or(0.0, |loss| loss.1);
            let is_stalled = losses.iter().any(|&(end, seconds, _)| {
                (end - (seconds / INTERVAL.as_secs_f64()) as usize..end).contains(&number)
            });
            let lateness = if number.is_multiple_of(4) { 2e-4 } else { 0.02 } * random.f64();
            let mut least_lags = [if stream == 0 { f64::INFINITY } else { 0.0 }; 2];
            least_lags[stream] = if is_stalled { f64::INFINITY } else { lag + lateness };
            finder.take(Reading { least_lags, is_reported: loss.is_some_and(|loss| loss.2) })
        };
        (0..600).map(&mut read).sum()
    }

    #[test]
    fn drift_and_late_callbacks_are_no_dropouts() {
        assert_eq!([count(0, &[]), count(1, &[])], [0, 0]);
    }

    #[test]
    fn each_loss_counts_once_whether_or_not_it_is_reported() {
        for is_reported in [false, true] {
            let losses = [(101, 0.002), (105, 0.01), (205, 0.5), (401, 0.003)];
            let losses = losses.map(|(number, seconds)| (number, seconds, is_reported));
            assert_eq!(count(0, &losses), 4, "{is_reported}");
        }
        assert_eq!(count(1, &[(101, 0.002, false), (301, 0.05, true), (302, 0.0, true)]), 2);
    }

    /// Ten minutes of an output whose callbacks are up to `spread` late, and lose `loss` every 20 s.
    fn count_with_spread(spread: f64, loss: f64) -> u64 {
        let (mut finder, mut random) = (DropoutFinder::new(0.01), fastrand::Rng::with_seed(1));
        let read = |number: u32| {
            let lag = loss * f64::from((number + 100) / 200) + spread * random.f64();
            finder.take(Reading { least_lags: [lag, f64::INFINITY], is_reported: false })
        };
        (0..6000).map(read).sum()
    }

    #[test]
    fn a_steady_stream_shows_gaps_far_under_a_millisecond() {
        assert_eq!([0.0, 0.0002].map(|loss| count_with_spread(0.00005, loss)), [0, 30]);
    }

    #[test]
    fn with_a_long_buffer_a_busy_spell_is_no_dropout() {
        let mut finder = DropoutFinder::new(2048.0 / 48_000.0);
        let read = |number: u32| {
            let lateness = if (100..200).contains(&number) { 0.0005 } else { 0.0 };
            let lag = lateness + if number < 300 { 0.0 } else { 0.001 };
            finder.take(Reading { least_lags: [lag, f64::INFINITY], is_reported: false })
        };
        assert_eq!((0..400).map(read).sum::<u64>(), 1);
    }

    #[test]
    fn a_beat_against_the_servers_period_is_no_dropout() {
        assert_eq!(count_with_spread(0.015, 0.0), 0);
        // Just before a loss the floor rests on few readings, so now and then one counts twice.
        assert!((30..=33).contains(&count_with_spread(0.015, 0.04)));
    }
}
