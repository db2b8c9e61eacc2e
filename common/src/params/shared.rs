//! Settings that one thread changes and the audio thread follows with no lock.

use super::parameter::Parameter;
use super::points::{HeardPoints, SharedPoints, with_points};
use super::table::{ALL, settings_from};
use atomic_float::AtomicF32;
use rampdrive_dsp::{Points, Settings};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Clone)]
pub struct SharedSettings {
    values: Arc<[AtomicF32; ALL.len()]>,
    pub points: Arc<SharedPoints>,
}

impl SharedSettings {
    pub fn new(settings: &Settings) -> Self {
        Self {
            values: Arc::new(ALL.map(|parameter| AtomicF32::new(parameter.get(settings)))),
            points: Arc::new(SharedPoints::new(settings.points)),
        }
    }

    /// The audio thread calls [`follow`](Self::follow) instead.
    pub fn load(&self) -> Settings {
        self.with(self.points.load())
    }

    pub fn follow(&self, heard: &mut HeardPoints) -> Settings {
        self.with(self.points.follow(heard))
    }

    pub fn store(&self, parameter: &Parameter, value: f32) {
        self.values[parameter.index()].store(value, Relaxed);
    }

    fn with(&self, points: Points) -> Settings {
        with_points(settings_from(self.values.iter().map(|value| value.load(Relaxed))), points)
    }
}
