//! Latency and tail for any settings, so that a host can be answered at any time, on any thread.

use atomic_float::AtomicF32;
use rampdrive_common::params::table::{LATENCY_CASES, latency_case, settings_in_latency_case};
use rampdrive_dsp::Settings;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// In frames. All is zero at a rate that the engine cannot take, where the sound passes through.
#[derive(Default)]
pub struct Timing {
    rate: AtomicF32,
    latencies: [AtomicU32; LATENCY_CASES],
    tail: AtomicU32,
}

impl Timing {
    /// Allocates, so not for the audio thread.
    pub fn measure(&self, rate: f32) {
        if self.rate.swap(rate, Relaxed) == rate {
            return;
        }
        let timing = rampdrive_dsp::Timing::new(rate.into()).ok();
        for (case, latency) in self.latencies.iter().enumerate() {
            let settings = settings_in_latency_case(case);
            latency.store(timing.as_ref().map_or(0, |t| t.latency(&settings)) as u32, Relaxed);
        }
        self.tail.store(timing.map_or(0, |timing| timing.tail()) as u32, Relaxed);
    }

    pub fn latency(&self, settings: &Settings) -> u32 {
        self.latencies[latency_case(settings)].load(Relaxed)
    }

    pub fn tail(&self) -> u32 {
        self.tail.load(Relaxed)
    }
}
