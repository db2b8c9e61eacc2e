//! The parameter table in the form that hosts see.

use super::state;
use nice_plug::prelude::*;
use rampdrive_common::editor::{SharedMemory, WindowSize};
use rampdrive_common::params::table::BYPASS;
use rampdrive_common::params::{ALL, HERTZ_SKEW, Kind, Parameter, Unit, settings_from};
use rampdrive_dsp::Settings;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Called on whichever thread changed the parameter.
pub type OnChange = Arc<dyn Fn(&Parameter) + Send + Sync>;

pub enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Evaluates `$body` with `$param` bound to whichever framework type `$host_param` holds.
macro_rules! with_param {
    ($host_param:expr, $param:ident => $body:expr) => {
        match $host_param {
            $crate::host_params::HostParam::Float($param) => $body,
            $crate::host_params::HostParam::Int($param) => $body,
            $crate::host_params::HostParam::Bool($param) => $body,
        }
    };
}
pub(super) use with_param;

impl HostParam {
    fn new(parameter: &'static Parameter, on_change: OnChange) -> Self {
        let (name, unit) = (parameter.name, parameter.unit.suffix());
        let ((min, max), default) = (parameter.bounds(), parameter.default());
        let parse = |text: &str| parameter.parse_nearest(text);
        let range = match parameter.unit {
            Unit::Hertz => FloatRange::Skewed { min, max, factor: HERTZ_SKEW },
            _ => FloatRange::Linear { min, max },
        };
        match parameter.kind {
            Kind::Continuous(_) => Self::Float(
                FloatParam::new(name, default, range)
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(|value| parameter.display_bare(value)))
                    .with_string_to_value(Arc::new(parse))
                    .with_callback(Arc::new(move |_| on_change(parameter))),
            ),
            Kind::Whole(_) | Kind::Choice(_) => {
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let param = IntParam::new(name, default as i32, range)
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(|value| parameter.display_bare(value as f32)))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)))
                    .with_callback(Arc::new(move |_| on_change(parameter)));
                Self::Int(if parameter.changes_latency() { param.non_automatable() } else { param })
            }
            Kind::Switch => {
                let param = BoolParam::new(name, default != 0.0)
                    .with_value_to_string(Arc::new(|on| parameter.display_bare(on.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0.0)))
                    .with_callback(Arc::new(move |_| on_change(parameter)));
                Self::Bool(if parameter == BYPASS { param.make_bypass() } else { param })
            }
        }
    }

    fn value(&self) -> f32 {
        match self {
            Self::Float(param) => param.value(),
            Self::Int(param) => param.value() as f32,
            Self::Bool(param) => param.value().into(),
        }
    }
}

pub struct HostParams {
    params: [HostParam; ALL.len()],
    pub window: WindowSize,
    pub memory: Arc<SharedMemory>,
}

impl HostParams {
    pub fn new(on_change: OnChange) -> Self {
        let params = ALL.map(|parameter| HostParam::new(parameter, on_change.clone()));
        Self { params, window: WindowSize::default(), memory: Arc::default() }
    }

    pub fn get(&self, parameter: &Parameter) -> &HostParam {
        &self.params[parameter.index()]
    }

    /// What is heard, a host's modulation included.
    pub fn settings(&self) -> Settings {
        settings_from(self.params.iter().map(HostParam::value))
    }

    /// What the user set, from 0 to 1.
    pub fn share(&self, parameter: &Parameter) -> f32 {
        with_param!(self.get(parameter), param => param.unmodulated_normalized_value())
    }
}

// SAFETY: framework glue. The pointers are into `self`, which the framework keeps in an `Arc` for
// as long as it uses them.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(parameter, param): (&&Parameter, &HostParam)| {
            (
                parameter.id.into(),
                with_param!(param, param => param.as_ptr()),
                parameter.group.into(),
            )
        };
        ALL.iter().zip(&self.params).map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(&self.window, &self.memory)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(fields, &self.window, &self.memory);
    }
}
