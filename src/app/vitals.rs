//! A stream's signs of life: its callbacks leave them in atomics, and the player reads them.

use atomic_float::AtomicF64;
use cpal::{ErrorKind, StreamConfig};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Some drivers report nothing when a device goes away: the callbacks just stop.
const LONGEST_SILENCE: Duration = Duration::from_secs(4);
/// Others report the same error without end.
const MOST_ERRORS_IN_A_ROW: u32 = 100;
/// A device fills its buffers before it starts, so this much sound tells nothing of its clock.
const START_SECONDS: f64 = 0.5;

pub struct Vitals {
    clock: Instant,
    samples_per_second: f64,
    samples: AtomicU64,
    /// In seconds on `clock`.
    last_callback: AtomicF64,
    least_lag: AtomicF64,
    errors_in_a_row: AtomicU32,
    has_xrun: AtomicBool,
    is_invalid: AtomicBool,
}

impl Vitals {
    pub fn new(config: &StreamConfig) -> Self {
        Self {
            clock: Instant::now(),
            samples_per_second: f64::from(config.sample_rate) * f64::from(config.channels),
            samples: 0.into(),
            last_callback: 0.0.into(),
            least_lag: f64::INFINITY.into(),
            errors_in_a_row: 0.into(),
            has_xrun: false.into(),
            is_invalid: false.into(),
        }
    }

    pub fn on_callback(&self, samples: usize) {
        let (now, samples) = (self.clock.elapsed().as_secs_f64(), samples as u64);
        let passed = self.samples.fetch_add(samples, Relaxed) + samples;
        let passed = passed as f64 / self.samples_per_second;
        if passed > START_SECONDS {
            self.least_lag.fetch_min(now - passed, Relaxed);
        }
        self.last_callback.store(now, Relaxed);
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

    /// A device that is stuck still fills its buffers once.
    pub fn is_under_way(&self) -> bool {
        self.last_callback.load(Relaxed) > START_SECONDS
    }

    pub fn is_lost(&self) -> bool {
        let silence = self.clock.elapsed().as_secs_f64() - self.last_callback.load(Relaxed);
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
