//! Latency and tail for any settings, so that a host can be answered at any time, on any thread.

use atomic_float::AtomicF32;
use rampdrive_common::params::table::latency_case;
use rampdrive_dsp::{Engine, Phase, Settings};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Every [`latency_case`].
const CASES: [(Phase, bool); 4] = [
    (Phase::Linear, false),
    (Phase::Linear, true),
    (Phase::Minimum, false),
    (Phase::Minimum, true),
];

/// In frames. All is zero at a rate that the engine cannot take, where the sound passes through.
#[derive(Default)]
pub struct Timing {
    rate: AtomicF32,
    latencies: [AtomicU32; CASES.len()],
    tail: AtomicU32,
}

impl Timing {
    /// Allocates, so not for the audio thread.
    pub fn measure(&self, rate: f32) {
        if self.rate.swap(rate, Relaxed) == rate {
            return;
        }
        let mut settings = Settings::default();
        let mut engine = Engine::new(rate.into(), 1, &settings).ok();
        for ((phase, is_split), latency) in CASES.into_iter().zip(&self.latencies) {
            (settings.phase, settings.bands) = (phase, 1 + u32::from(is_split));
            engine.iter_mut().for_each(|engine| engine.set(&settings));
            latency.store(engine.as_ref().map_or(0, Engine::latency) as u32, Relaxed);
        }
        self.tail.store(engine.as_ref().map_or(0, Engine::tail) as u32, Relaxed);
    }

    pub fn latency(&self, settings: &Settings) -> u32 {
        let mut cases = CASES.into_iter().zip(&self.latencies);
        cases
            .find(|&(case, _)| case == latency_case(settings))
            .map_or(0, |(_, frames)| frames.load(Relaxed))
    }

    pub fn tail(&self) -> u32 {
        self.tail.load(Relaxed)
    }
}
