//! Match's gain. It comes after everything that is metered, saved or bounced.

use crate::params::amplitude;

/// Bypass fades over this time, and the gain keeps step with it.
const BYPASS_SECONDS: f64 = 0.01;
const FALL_SECONDS: f64 = 0.02;
/// Longer than the latency, so that the gain is not up before the sound has come down.
const RISE_SECONDS: f64 = 0.15;

pub struct ListeningGain {
    rate: f64,
    was_bypassed: bool,
    /// After silence the gain jumps, so that no sound starts with a fade from an old gain.
    was_silent: bool,
    target_db: f32,
    gain: f64,
    /// The gain is multiplied by this in each of the frames that are left.
    factor: f64,
    frames_left: usize,
}

impl ListeningGain {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            was_bypassed: false,
            was_silent: true,
            target_db: 0.0,
            gain: 1.0,
            factor: 1.0,
            frames_left: 0,
        }
    }

    /// The next gain then holds from its first sample.
    pub fn reset(&mut self) {
        *self = Self::new(self.rate);
    }

    /// The input is at its own loudness already, so Bypass takes no gain.
    pub fn aim(&mut self, match_db: f32, is_bypassed: bool) {
        let is_switching = std::mem::replace(&mut self.was_bypassed, is_bypassed) != is_bypassed;
        let target_db = if is_bypassed { 0.0 } else { match_db };
        if std::mem::replace(&mut self.target_db, target_db) == target_db {
            return;
        }
        let ratio = f64::from(amplitude(target_db)) / self.gain;
        let seconds = match ratio {
            _ if self.was_silent => 0.0,
            _ if is_switching => BYPASS_SECONDS,
            ..1.0 => FALL_SECONDS,
            _ => RISE_SECONDS,
        };
        self.frames_left = (seconds * self.rate).ceil().max(1.0) as usize;
        self.factor = ratio.powf((self.frames_left as f64).recip());
    }

    pub fn process(&mut self, block: &mut [&mut [f32]], frames: usize) {
        self.was_silent = block.iter().all(|channel| channel.iter().all(|&sample| sample == 0.0));
        if self.frames_left == 0 && self.target_db == 0.0 {
            return;
        }
        for frame in 0..frames {
            if self.frames_left > 0 {
                self.frames_left -= 1;
                self.gain *= self.factor;
            }
            for sample in block.iter_mut().map(|channel| &mut channel[frame]) {
                // A gain above one must not be what takes a sample past full scale.
                let most = sample.abs().max(1.0);
                *sample = (*sample * self.gain as f32).min(most).max(-most);
            }
        }
    }
}
