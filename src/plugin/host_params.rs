//! The parameter table in the form that hosts see.

use super::state;
use crate::editor::WindowSize;
use crate::params::table::{BYPASS, PHASE};
use crate::params::{ALL, Kind, Parameter, settings_from};
use nice_plug::prelude::*;
use rampdrive_dsp::Settings;
use std::collections::BTreeMap;
use std::sync::Arc;

pub enum HostParam {
    Float(FloatParam),
    Int(IntParam),
    Bool(BoolParam),
}

/// Evaluates `$body` with `$param` bound to whichever framework type `$host_param` holds.
macro_rules! with_param {
    ($host_param:expr, $param:ident => $body:expr) => {
        match $host_param {
            $crate::plugin::host_params::HostParam::Float($param) => $body,
            $crate::plugin::host_params::HostParam::Int($param) => $body,
            $crate::plugin::host_params::HostParam::Bool($param) => $body,
        }
    };
}
pub(super) use with_param;

impl HostParam {
    fn new(parameter: &'static Parameter) -> Self {
        let (name, unit) = (parameter.name, parameter.unit.suffix());
        let ((min, max), default) = (parameter.bounds(), parameter.default());
        let parse = |text: &str| parameter.parse_nearest(text);
        match parameter.kind {
            Kind::Continuous(_) => Self::Float(
                FloatParam::new(name, default, FloatRange::Linear { min, max })
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(|value| parameter.display_bare(value)))
                    .with_string_to_value(Arc::new(parse)),
            ),
            Kind::Whole(_) | Kind::Choice(_) => {
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let param = IntParam::new(name, default as i32, range)
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(|value| parameter.display_bare(value as f32)))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)));
                // Phase changes the latency, which hosts cannot follow while playing.
                Self::Int(if parameter == PHASE { param.non_automatable() } else { param })
            }
            Kind::Switch => {
                let param = BoolParam::new(name, default != 0.0)
                    .with_value_to_string(Arc::new(|on| parameter.display_bare(on.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0.0)));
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
    pub window: Arc<WindowSize>,
}

impl HostParams {
    pub fn new() -> Self {
        Self { params: ALL.map(HostParam::new), window: Arc::default() }
    }

    pub fn get(&self, parameter: &Parameter) -> &HostParam {
        &self.params[parameter.index()]
    }

    /// What is heard, a host's modulation included.
    pub fn settings(&self) -> Settings {
        settings_from(self.params.iter().map(HostParam::value))
    }

    /// What the user set.
    pub fn unmodulated_settings(&self) -> Settings {
        let shares =
            self.params.iter().map(|p| with_param!(p, p => p.unmodulated_normalized_value()));
        settings_from(ALL.iter().zip(shares).map(|(parameter, share)| parameter.at_share(share)))
    }
}

// SAFETY: framework glue. The pointers are into `self`, which the framework keeps in an `Arc` for
// as long as it uses them.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(parameter, param): (&&Parameter, &HostParam)| {
            (parameter.id.into(), with_param!(param, param => param.as_ptr()), String::new())
        };
        ALL.iter().zip(&self.params).map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::save_fields(&self.window)
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::load_fields(fields, &self.window);
    }
}
