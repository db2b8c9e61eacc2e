//! Holds a film's sound to its time stamps.
//!
//! A hole in the stamps is sound that is missing, and silence in its place keeps the rest with the
//! picture. But a live recording's stamps waver and drift around sound that is whole, where silence
//! would be a click. So a short hole counts only among stamps that were exact until then.

use super::demuxer::Stamp;
use super::format::{LONGEST_GAP_FRAMES, Notes};

/// Matroska rounds its stamps to a millisecond.
const EXACT_SECONDS: f64 = 0.002;
const SHORTEST_HOLE_SECONDS: f64 = 0.008;
/// Stamps do not waver by this much.
const SURE_SECONDS: f64 = 0.1;

pub struct Clock {
    rate: f64,
    /// Where the next packet would start if nothing were missing, once there has been a packet.
    due: Option<u64>,
    last_stamp: Option<u64>,
    /// By how many frames the last stamp lay after its sound.
    lag: i64,
    has_wavered: bool,
}

impl Clock {
    pub fn new(rate: u32) -> Self {
        Self { rate: rate.into(), due: None, last_stamp: None, lag: 0, has_wavered: false }
    }

    /// The frames of silence that belong before the packet with this stamp.
    pub fn silence_before(&mut self, stamp: Stamp, notes: &mut Notes) -> u64 {
        // Packets that share a block may share its stamp too.
        if self.last_stamp.replace(stamp.frame) == Some(stamp.frame) {
            return 0;
        }
        let due = *self.due.get_or_insert(stamp.frame);
        let lag = stamp.frame.wrapping_sub(due) as i64;
        let hole = lag.saturating_sub(self.lag.max(0));
        let is_trusted = stamp.is_exact && !self.has_wavered;
        let least = if is_trusted { SHORTEST_HOLE_SECONDS } else { SURE_SECONDS };
        if self.seconds(hole) < least || hole as u64 > LONGEST_GAP_FRAMES {
            self.has_wavered |= self.seconds(lag).abs() > EXACT_SECONDS;
            self.lag = lag;
            return 0;
        }
        notes.fault("has gaps in its sound track, which are kept as silence");
        self.lag = lag - hole;
        self.advance(hole as u64);
        hole as u64
    }

    pub fn advance(&mut self, frames: u64) {
        self.due = self.due.map(|due| due.saturating_add(frames));
    }

    /// What is wrong with the whole, once the last packet has passed.
    pub fn verdict(&self) -> Option<String> {
        let seconds = self.seconds(self.lag);
        let side = if seconds > 0.0 { "before" } else { "after" };
        (seconds.abs() > SURE_SECONDS).then(|| {
            format!(
                "has time stamps that stray from its sound, which ends {:.2} s {side} them",
                seconds.abs()
            )
        })
    }

    fn seconds(&self, frames: i64) -> f64 {
        frames as f64 / self.rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The silence put among 200 packets of 20 ms whose stamps are off by `error`, and the verdict.
    fn follow(mut error: impl FnMut(u64) -> u64) -> (u64, Option<String>) {
        let (mut clock, mut silence) = (Clock::new(48_000), 0);
        for packet in 0..200 {
            let stamp = Stamp { frame: 960 * packet + error(packet), is_exact: true };
            silence += clock.silence_before(stamp, &mut Notes::default());
            clock.advance(960);
        }
        (silence, clock.verdict())
    }

    #[test]
    fn holes_are_filled_but_stamps_that_waver_or_drift_make_no_click() {
        assert_eq!(follow(|packet| packet / 70 * 960), (1920, None));
        assert_eq!(follow(|packet| [500, 300, 1500, 0][packet as usize % 4]), (0, None));
        assert_eq!(follow(|packet| packet % 2 * 200 + packet / 101 * 24_000), (24_200, None));
        let (silence, verdict) = follow(|packet| 48 * packet);
        assert!(silence == 0 && verdict.unwrap().contains("0.20 s before"));
    }
}
