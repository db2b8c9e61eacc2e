//! Turns overs into a smooth gain that arrives in time.
//!
//! The gain that a peak needs is held for the look-ahead, then averaged over the look-ahead. By
//! the time the peak leaves the delay line, every term of the average is at or below what it
//! needs, so the average is too. The sums are integers: they cannot drift, and they return to
//! exactly 1.

use alloc::{boxed::Box, vec};

const RELEASE_MS: f64 = 2.0;
const UNITY: u64 = 1 << 24;
/// Just under unity, to cover the roundings between measuring a peak and scaling it.
const SAFE_UNITY: f32 = (UNITY - 6) as f32;

pub struct Envelope {
    hold: Hold,
    /// This is the gain before it is averaged, times `UNITY`.
    gain: u64,
    /// Each frame takes this share of the way back to unity, times `UNITY`.
    release: u64,
    /// Two moving sums in a row make a triangle, whose ramps have no corners.
    sums: [MovingSum; 2],
}

impl Envelope {
    pub fn new(sample_rate: f64, longest_look_ahead: usize) -> Self {
        let release = -libm::expm1(-1000.0 / (RELEASE_MS * sample_rate));
        Self {
            hold: Hold::new(0),
            gain: UNITY,
            release: (release * UNITY as f64) as u64,
            sums: [(); 2].map(|()| MovingSum::new(longest_look_ahead / 2 + 2)),
        }
    }

    pub fn restart(&mut self, look_ahead: usize) {
        (self.hold, self.gain) = (Hold::new(look_ahead), UNITY);
        self.sums[0].restart(look_ahead / 2 + 1, UNITY);
        self.sums[1].restart(look_ahead.div_ceil(2) + 1, self.sums[0].total);
    }

    pub fn is_at_rest(&self) -> bool {
        self.sums[1].total == self.full_total()
    }

    /// Replaces each over, at least 1, with a gain. Returns the lowest gain.
    pub fn overs_to_gains(&mut self, values: &mut [f32]) -> f32 {
        let scale = 1.0 / self.full_total() as f64;
        let (mut hold, mut gain, mut least) = (self.hold, self.gain, u64::MAX);
        for value in values {
            let over = hold.next(*value);
            let allowed = if over > 1.0 { u64::from((SAFE_UNITY / over) as u32) } else { UNITY };
            gain = allowed.min(gain + (UNITY - gain) * self.release / UNITY + 1);
            let total = self.sums.iter_mut().fold(gain, |term, sum| sum.next(term));
            least = least.min(total);
            *value = (total as i64 as f64 * scale) as f32;
        }
        (self.hold, self.gain) = (hold, gain);
        (least as f64 * scale) as f32
    }

    fn full_total(&self) -> u64 {
        UNITY * (self.sums[0].length * self.sums[1].length) as u64
    }
}

/// Holds each over for at least `frames` more, without keeping the whole window.
#[derive(Clone, Copy)]
struct Hold {
    frames: usize,
    /// `largest` is held for this many more frames.
    left: usize,
    largest: f32,
    /// The largest since `largest`, which takes over when that runs out.
    runner_up: f32,
}

impl Hold {
    fn new(frames: usize) -> Self {
        Self { frames, left: frames, largest: 1.0, runner_up: 1.0 }
    }

    #[inline(always)]
    fn next(&mut self, over: f32) -> f32 {
        self.runner_up = if over > self.runner_up { over } else { self.runner_up };
        if over >= self.largest || self.left == 0 {
            (self.largest, self.runner_up, self.left) = (self.runner_up, 1.0, self.frames);
        } else {
            self.left -= 1;
        }
        self.largest
    }
}

struct MovingSum {
    terms: Box<[u64]>,
    length: usize,
    oldest: usize,
    total: u64,
}

impl MovingSum {
    fn new(longest: usize) -> Self {
        Self { terms: vec![0; longest].into(), length: longest, oldest: 0, total: 0 }
    }

    fn restart(&mut self, length: usize, term: u64) {
        self.terms.fill(term);
        (self.length, self.oldest, self.total) = (length, 0, term * length as u64);
    }

    #[inline(always)]
    fn next(&mut self, term: u64) -> u64 {
        self.total = self.total + term - core::mem::replace(&mut self.terms[self.oldest], term);
        self.oldest = if self.oldest + 1 == self.length { 0 } else { self.oldest + 1 };
        self.total
    }
}
