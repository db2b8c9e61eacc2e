//! Parameter values, kept away from the framework's own setter.
//!
//! That one posts a task for each change, from the audio thread and under locks. On Linux a worker
//! runs it, which panics if it meets an editor that is opening or closing, and quits if it meets a
//! plugin that is gone. Either way the host aborts later, when the last plugin is removed.
//!
//! The framework also ignores `setParamNormalized` while it is processing, so a host would read
//! back another value than it has just set.

use crate::host_params::with_param;
use crate::instance::Instance;
use atomic_float::AtomicF32;
use nice_plug::prelude::Param;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ParamID;
use rampdrive_common::params::{ALL, Parameter};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const NOTHING: f32 = f32::NAN;

/// Every value is a share of its range.
pub struct Values {
    pub instance: Arc<Instance>,
    pub is_processing: AtomicBool,
    ids: [ParamID; ALL.len()],
    /// Set on the UI's side. The host has yet to send them to `process`, on their sample.
    awaited: [AtomicF32; ALL.len()],
}

impl Values {
    pub fn new(instance: Arc<Instance>, ids: [ParamID; ALL.len()]) -> Self {
        Self { instance, is_processing: false.into(), ids, awaited: ids.map(|_| NOTHING.into()) }
    }

    pub fn id(&self, parameter: &Parameter) -> ParamID {
        self.ids[parameter.index()]
    }

    pub fn parameter(&self, id: ParamID) -> Option<&'static Parameter> {
        self.ids.iter().position(|&other| other == id).map(|index| ALL[index])
    }

    /// Changes the sound.
    pub fn hear(&self, parameter: &Parameter, share: f32) {
        self.awaited[parameter.index()].store(NOTHING, Relaxed);
        let pointer = with_param!(self.instance.params.get(parameter), param => param.as_ptr());
        if share.is_finite() {
            // SAFETY: framework glue. `self.instance` keeps the parameter alive, and it is atomic.
            unsafe { pointer._internal_set_normalized_value(share.clamp(0.0, 1.0)) };
        }
    }

    /// Changes what the host and the editor show, and the sound unless the host will do that.
    pub fn show(&self, parameter: &Parameter, share: f32) {
        // Ardour never sends on a parameter that cannot be automated.
        if !self.is_processing.load(Relaxed) || parameter.changes_latency() {
            return self.hear(parameter, share);
        }
        if self.awaited[parameter.index()].swap(share.clamp(0.0, 1.0), Relaxed) != share {
            self.instance.feed.repaint.request_repaint();
        }
    }

    pub fn shown(&self, parameter: &Parameter) -> f32 {
        let awaited = self.awaited[parameter.index()].load(Relaxed);
        if awaited.is_nan() { self.instance.params.share(parameter) } else { awaited }
    }

    /// For when state has replaced every value.
    pub fn forget_awaited(&self) {
        self.awaited.iter().for_each(|awaited| awaited.store(NOTHING, Relaxed));
        self.instance.feed.repaint.request_repaint();
    }
}
