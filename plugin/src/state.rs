//! What a host saves: the framework's JSON of parameter values, and a few fields of ours.

use nice_plug::plugin::{ParamValue, PluginState};
use rampdrive_common::editor::{SharedMemory, WindowSize};
use rampdrive_common::params::{ALL, Kind, Parameter};
use std::collections::BTreeMap;

/// Version 1 has no `editor` field.
const FORMAT_VERSION: u32 = 2;

pub fn save_fields(window: &WindowSize, memory: &SharedMemory) -> BTreeMap<String, String> {
    let [width, height] = window.get();
    let fields = [
        ("format", FORMAT_VERSION.to_string()),
        ("window", format!("{width}x{height}")),
        ("editor", serde_json::to_string(&*memory.lock()).unwrap_or_default()),
    ];
    fields.map(|(key, value)| (key.to_owned(), value)).into()
}

pub fn load_fields(fields: &BTreeMap<String, String>, window: &WindowSize, memory: &SharedMemory) {
    if let Some((width, height)) = fields.get("window").and_then(|size| size.split_once('x'))
        && let (Ok(width), Ok(height)) = (width.parse(), height.parse())
    {
        window.set([width, height]);
    }
    let saved = fields.get("editor").and_then(|json| serde_json::from_str(json).ok());
    *memory.lock() = saved.unwrap_or_default();
}

/// Leaves exactly the known parameters, each of its own type and in range. The framework checks
/// none of that, and would keep the current value of one that is missing.
pub fn mend(state: &mut PluginState) {
    let entry = |parameter: &Parameter| {
        let saved = state.params.get(parameter.id).and_then(|value| match value {
            ParamValue::F32(value) => Some(*value),
            ParamValue::I32(value) => Some(*value as f32),
            ParamValue::Bool(on) => matches!(parameter.kind, Kind::Switch).then(|| f32::from(*on)),
            ParamValue::String(text) => parameter.parse_nearest(text),
        });
        let (low, high) = parameter.bounds();
        let value = match (saved, &parameter.kind) {
            // Unrounded, so that hosts read back the very value that they saved.
            (Some(value), Kind::Continuous(_)) if !value.is_nan() => value.clamp(low, high),
            // An unknown choice has no nearest one.
            (Some(value), Kind::Choice(_)) if !(low..=high).contains(&value) => parameter.default(),
            _ => parameter.nearest(saved.unwrap_or(parameter.default())),
        };
        let value = match parameter.kind {
            Kind::Continuous(_) => ParamValue::F32(value),
            Kind::Whole(_) | Kind::Choice(_) => ParamValue::I32(value as i32),
            Kind::Switch => ParamValue::Bool(value != 0.0),
        };
        (parameter.id.to_owned(), value)
    };
    state.params = ALL.into_iter().map(entry).collect();
}
