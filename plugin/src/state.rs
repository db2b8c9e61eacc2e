//! What a host saves: the framework's JSON of parameter values, and a few fields of ours.

use super::instance::Instance;
use super::values::Value;
use nice_plug::plugin::{ParamValue, PluginState};
use rampdrive_common::params::{Kind, Parameter, points};
use std::collections::BTreeMap;
use std::io::{self, Read};

/// Version 1 has no `editor` field, and versions 1 and 2 have no `zoom` or `points`.
const FORMAT_VERSION: u32 = 3;

/// No state comes near this, so a stream that is longer is damaged.
const MOST_BYTES: u64 = 1 << 24;

pub fn save(instance: &Instance) -> io::Result<Vec<u8>> {
    let entry = |value: &Value| {
        let saved = match value.parameter.kind {
            Kind::Continuous(_) => ParamValue::F32(value.base()),
            Kind::Whole(_) | Kind::Choice(_) => ParamValue::I32(value.base() as i32),
            Kind::Switch => ParamValue::Bool(value.base() != 0.0),
        };
        (value.parameter.id.to_owned(), saved)
    };
    let state = PluginState {
        version: env!("CARGO_PKG_VERSION").into(),
        params: instance.values.iter().map(entry).collect(),
        fields: save_fields(instance)?,
    };
    Ok(serde_json::to_vec(&state)?)
}

/// State that cannot be read changes nothing.
pub fn load(instance: &Instance, stream: impl Read) -> io::Result<()> {
    let mut json = Vec::new();
    stream.take(MOST_BYTES).read_to_end(&mut json)?;
    let state: PluginState = serde_json::from_slice(&json)?;
    let saved_points = state.fields.get(points::ID).and_then(|text| text.parse().ok());
    instance.values.points.store(saved_points.unwrap_or_default());
    for value in instance.values.iter() {
        value.load(mended(value.parameter, state.params.get(value.parameter.id)));
    }
    load_fields(instance, &state.fields);
    instance.feed.repaint.request_repaint();
    Ok(())
}

/// A host is only told yes or no, so the cause goes to the log.
pub fn succeeds(verb: &str, work: impl FnOnce() -> io::Result<()>) -> bool {
    let log =
        |error: &io::Error| nice_plug::nice_error!("Rampdrive cannot {verb} its state: {error}");
    work().inspect_err(log).is_ok()
}

/// How many bytes a host's stream has moved, if what it says is possible.
pub fn checked_count(count: i64, most: usize) -> io::Result<usize> {
    let count = usize::try_from(count).ok().filter(|&count| count <= most);
    count.ok_or_else(|| io::Error::other("the host's stream has failed"))
}

fn save_fields(instance: &Instance) -> serde_json::Result<BTreeMap<String, String>> {
    let [width, height] = instance.geometry.size.get();
    let fields = [
        ("format", FORMAT_VERSION.to_string()),
        (points::ID, instance.values.points.load().to_string()),
        ("window", format!("{width}x{height}")),
        ("zoom", instance.geometry.size.zoom().to_string()),
        ("editor", serde_json::to_string(&*instance.memory.lock())?),
    ];
    Ok(fields.map(|(key, value)| (key.to_owned(), value)).into())
}

fn load_fields(instance: &Instance, fields: &BTreeMap<String, String>) {
    if let Some((width, height)) = fields.get("window").and_then(|size| size.split_once('x'))
        && let (Ok(width), Ok(height)) = (width.parse(), height.parse())
    {
        instance.geometry.size.set([width, height]);
    }
    if let Some(zoom) = fields.get("zoom").and_then(|zoom| zoom.parse().ok()) {
        instance.geometry.size.set_zoom(zoom);
    }
    let saved = fields.get("editor").and_then(|json| serde_json::from_str(json).ok());
    *instance.memory.lock() = saved.unwrap_or_default();
}

/// A value in range, whatever was saved. One that is missing is the default.
fn mended(parameter: &Parameter, saved: Option<&ParamValue>) -> f32 {
    let saved = saved.and_then(|value| match value {
        ParamValue::F32(value) => Some(*value),
        ParamValue::I32(value) => Some(*value as f32),
        ParamValue::Bool(on) => matches!(parameter.kind, Kind::Switch).then(|| f32::from(*on)),
        ParamValue::String(text) => parameter.parse_nearest(text),
    });
    let (low, high) = parameter.bounds();
    match (saved, &parameter.kind) {
        // Unrounded, so that hosts read back the very value that they saved.
        (Some(value), Kind::Continuous(_)) if !value.is_nan() => value.clamp(low, high),
        // An unknown choice has no nearest one.
        (Some(value), Kind::Choice(_)) if !(low..=high).contains(&value) => parameter.default(),
        _ => parameter.nearest(saved.unwrap_or(parameter.default())),
    }
}
