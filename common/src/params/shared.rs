//! Settings that one thread changes and another reads, with no lock.

use super::parameter::Parameter;
use super::table::{ALL, settings_from};
use atomic_float::AtomicF32;
use rampdrive_dsp::Settings;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Clone)]
pub struct SharedSettings(Arc<[AtomicF32; ALL.len()]>);

impl SharedSettings {
    pub fn new(settings: &Settings) -> Self {
        Self(Arc::new(ALL.map(|parameter| AtomicF32::new(parameter.get(settings)))))
    }

    pub fn load(&self) -> Settings {
        settings_from(self.0.iter().map(|value| value.load(Relaxed)))
    }

    pub fn store(&self, parameter: &Parameter, value: f32) {
        self.0[parameter.index()].store(value, Relaxed);
    }
}
