//! Counting dropouts, also those that no driver reports.
//!
//! A stream's *lag* is the time since it opened less the length of the sound that has passed
//! through it. A late callback raises it for a moment. Lost sound raises it for good. So a dropout
//! is a step in the least lag of the last second.

use std::collections::VecDeque;
use std::time::Duration;

/// How often a reading is taken.
pub const INTERVAL: Duration = Duration::from_millis(100);
const READINGS_KEPT: usize = 10;
/// In seconds. Clocks drift apart by far less in one interval.
const LEAST_STEP: f64 = 0.001;

/// What one interval brought.
#[derive(Clone, Copy)]
pub struct Reading {
    /// Of the output and the input, in seconds. Infinite if there was no callback.
    pub least_lags: [f64; 2],
    /// Whether a driver or one of our rings has told of a dropout.
    pub is_reported: bool,
}

#[derive(Default)]
pub struct DropoutFinder {
    readings: VecDeque<Reading>,
    has_just_counted: bool,
}

impl DropoutFinder {
    /// Returns how many dropouts came to light.
    pub fn take(&mut self, reading: Reading) -> u64 {
        self.readings.push_back(reading);
        // A driver and a ring may each tell of one dropout, a reading apart.
        self.has_just_counted = reading.is_reported && !self.has_just_counted;
        let reported = u64::from(self.has_just_counted);
        if self.readings.len() <= READINGS_KEPT {
            return reported;
        }
        let floor = |stream: usize, first: usize| {
            let readings = self.readings.range(first..first + READINGS_KEPT);
            readings.map(|reading| reading.least_lags[stream]).fold(f64::INFINITY, f64::min)
        };
        let has_stepped = (0..2).any(|stream| floor(stream, 1) - floor(stream, 0) > LEAST_STEP);

        // The step lies just after the oldest reading. A report of it comes when the sound is back.
        let is_back = |reading: &Reading| reading.least_lags[0].is_finite();
        let back = self.readings.range(1..).position(is_back).unwrap_or(READINGS_KEPT);
        let mut around = self.readings.iter().take(back + 3);
        let is_new = has_stepped && !around.any(|reading| reading.is_reported);
        self.readings.pop_front();
        // The other stream may show the same dropout a moment later.
        self.readings[0].is_reported |= is_new;
        reported + u64::from(is_new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A minute of a stream whose clock drifts, and most of whose callbacks are up to 20 ms late.
    /// Each loss is a reading's number, the seconds lost, and whether the driver tells.
    fn count(stream: usize, losses: &[(usize, f64, bool)]) -> u64 {
        let (mut finder, mut random) = (DropoutFinder::default(), fastrand::Rng::with_seed(1));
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
}
