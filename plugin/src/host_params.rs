//! The parameter table in the form that hosts see.
//!
//! The framework's parameters only describe: their names, ranges and texts. They are never set.

use super::values::{Value, Values};
use nice_plug::prelude::*;
use rampdrive_common::params::table::BYPASS;
use rampdrive_common::params::{HERTZ_SKEW, Kind, Parameter, Unit};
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
            $crate::host_params::HostParam::Float($param) => $body,
            $crate::host_params::HostParam::Int($param) => $body,
            $crate::host_params::HostParam::Bool($param) => $body,
        }
    };
}
pub(super) use with_param;

impl HostParam {
    pub fn new(parameter: &'static Parameter) -> Self {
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
                    .with_string_to_value(Arc::new(parse)),
            ),
            Kind::Whole(_) | Kind::Choice(_) => {
                let range = IntRange::Linear { min: min as i32, max: max as i32 };
                let param = IntParam::new(name, default as i32, range)
                    .with_unit(unit)
                    .with_value_to_string(Arc::new(|value| parameter.display_bare(value as f32)))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)));
                Self::Int(if parameter.changes_latency() { param.non_automatable() } else { param })
            }
            Kind::Switch => {
                let param = BoolParam::new(name, default != 0.0)
                    .with_value_to_string(Arc::new(|on| parameter.display_bare(on.into())))
                    .with_string_to_value(Arc::new(move |text| Some(parse(text)? != 0.0)));
                let param =
                    if parameter.changes_latency() { param.non_automatable() } else { param };
                Self::Bool(if parameter == BYPASS { param.make_bypass() } else { param })
            }
        }
    }

    /// The number that the framework gives hosts, by a hash that it keeps to itself.
    pub fn id_of(parameter: &Parameter) -> u32 {
        let step = |hash: u32, byte: u8| hash.wrapping_mul(31).wrapping_add(byte.into());
        parameter.id.bytes().fold(0, step) & !(1 << 31)
    }

    /// How many steps lead from the lowest value to the highest, unless it is continuous.
    pub fn steps(&self) -> Option<usize> {
        with_param!(self, param => param.step_count())
    }

    /// Unrounded, so that a host reads back the very share that it set.
    pub fn value_at(&self, share: f32) -> f32 {
        let share = share.clamp(0.0, 1.0);
        match self {
            Self::Float(param) => param.preview_plain(share),
            Self::Int(param) => param.preview_plain(share) as f32,
            Self::Bool(param) => param.preview_plain(share).into(),
        }
    }

    pub fn share_of(&self, value: f32) -> f32 {
        match self {
            Self::Float(param) => param.preview_normalized(value),
            Self::Int(param) => param.preview_normalized(value as i32),
            Self::Bool(param) => param.preview_normalized(value != 0.0),
        }
    }
}

// SAFETY: framework glue. The pointers are into `self`, which the framework keeps in an `Arc` for
// as long as it uses them.
unsafe impl Params for Values {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |Value { parameter, description, .. }: &Value| {
            let pointer = with_param!(description, param => param.as_ptr());
            (parameter.id.into(), pointer, parameter.group.into())
        };
        self.iter().map(entry).collect()
    }
}
