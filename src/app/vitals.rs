//! A stream's signs of life: its callbacks leave them in atomics, and the player reads them.

use atomic_float::AtomicF64;
use cpal::{BufferSize, ErrorKind, StreamConfig};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Some drivers report nothing when a device goes away: the callbacks just stop.
const LONGEST_SILENCE: Duration = Duration::from_secs(4);
/// Others report the same error without end.
const MOST_ERRORS_IN_A_ROW: u32 = 100;
/// A device fills its buffers before it starts, so this much sound tells nothing of its clock.
const START_SECONDS: f64 = 0.5;
/// Drivers hold two or three buffers, which at a low rate are longer than that.
const MOST_BUFFERS_HELD: f64 = 4.0;

pub struct Vitals {
    clock: Instant,
    samples_per_second: f64,
    buffer_seconds: f64,
    samples: AtomicU64,
    /// The last callback or else the start, in seconds on `clock`.
    last_sign: AtomicF64,
    least_lag: AtomicF64,
    errors_in_a_row: AtomicU32,
    has_xrun: AtomicBool,
    is_invalid: AtomicBool,
}

impl Vitals {
    pub fn new(config: &StreamConfig) -> Self {
        let buffer = if let BufferSize::Fixed(frames) = config.buffer_size { frames } else { 0 };
        Self {
            clock: Instant::now(),
            samples_per_second: f64::from(config.sample_rate) * f64::from(config.channels),
            buffer_seconds: f64::from(buffer) / f64::from(config.sample_rate),
            samples: 0.into(),
            last_sign: 0.0.into(),
            least_lag: f64::INFINITY.into(),
            errors_in_a_row: 0.into(),
            has_xrun: false.into(),
            is_invalid: false.into(),
        }
    }

    /// The time that opening took is no silence.
    pub fn on_start(&self) {
        self.last_sign.fetch_max(self.clock.elapsed().as_secs_f64(), Relaxed);
    }

    pub fn on_callback(&self, samples: usize) {
        let (now, samples) = (self.clock.elapsed().as_secs_f64(), samples as u64);
        let passed = self.samples.fetch_add(samples, Relaxed) + samples;
        let passed = passed as f64 / self.samples_per_second;
        if passed > START_SECONDS {
            self.least_lag.fetch_min(now - passed, Relaxed);
        }
        self.last_sign.store(now, Relaxed);
        self.errors_in_a_row.store(0, Relaxed);
    }

    pub fn on_error(self: Arc<Self>) -> impl FnMut(cpal::Error) {
        move |error| match error.kind() {
            ErrorKind::Xrun => self.has_xrun.store(true, Relaxed),
            // On Windows a new default device is one of these.
            ErrorKind::DeviceNotAvailable
            | ErrorKind::HostUnavailable
            | ErrorKind::StreamInvalidated => self.is_invalid.store(true, Relaxed),
            // One alone, such as a refusal of real-time priority, does no harm.
            _ => _ = self.errors_in_a_row.fetch_add(1, Relaxed),
        }
    }

    /// A device that is stuck still fills its buffers once, however late.
    pub fn is_under_way(&self) -> bool {
        let passed = self.samples.load(Relaxed) as f64 / self.samples_per_second;
        passed > START_SECONDS + MOST_BUFFERS_HELD * self.buffer_seconds
    }

    pub fn is_lost(&self) -> bool {
        let silence = self.clock.elapsed().as_secs_f64() - self.last_sign.load(Relaxed);
        self.is_invalid.load(Relaxed)
            || self.errors_in_a_row.load(Relaxed) > MOST_ERRORS_IN_A_ROW
            || silence > LONGEST_SILENCE.as_secs_f64()
    }

    /// The least [lag](super::dropouts) since the last call.
    pub fn take_least_lag(&self) -> f64 {
        self.least_lag.swap(f64::INFINITY, Relaxed)
    }

    pub fn take_xrun(&self) -> bool {
        self.has_xrun.swap(false, Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_slow_opening(sample_rate: u32, buffer: u32) -> Vitals {
        let config =
            StreamConfig { channels: 2, sample_rate, buffer_size: BufferSize::Fixed(buffer) };
        Vitals { clock: Instant::now() - 2 * LONGEST_SILENCE, ..Vitals::new(&config) }
    }

    #[test]
    fn a_late_filling_of_the_buffers_is_not_yet_sound() {
        for (rate, buffer) in [(48_000, 64), (48_000, 4096), (8000, 8192)] {
            let vitals = after_a_slow_opening(rate, buffer);
            vitals.on_callback(2 * 3 * buffer as usize);
            assert!(!vitals.is_under_way(), "{buffer} frames at {rate} Hz");
            vitals.on_callback(2 * (buffer + rate) as usize);
            assert!(vitals.is_under_way(), "{buffer} frames at {rate} Hz");
        }
    }

    #[test]
    fn silence_counts_from_the_start_of_the_stream() {
        let vitals = after_a_slow_opening(48_000, 512);
        assert!(vitals.is_lost());
        vitals.on_start();
        assert!(!vitals.is_lost());
    }
}
