//! The parts of the lines that `--json` prints.

use crate::files::{Depth, Levels, Spec};
use serde_json::{Value, json};
use std::path::Path;

/// One line, with `input` added.
pub fn line(input: &Path, mut object: Value) -> String {
    object["input"] = input.to_string_lossy().into();
    // JSON leaves DEL and the controls above it as they are, and a terminal may act on those.
    let spell = |c: char| if c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() };
    object.to_string().chars().map(spell).collect()
}

pub fn failure(error: &anyhow::Error) -> Value {
    json!({ "error": format!("{error:#}") })
}

/// What is not finite becomes null.
pub fn hundredths(db: f64) -> Value {
    ((db * 100.0).round() / 100.0 + 0.0).into()
}

pub fn levels(levels: &Levels) -> Value {
    json!({
        "peak_dbfs": hundredths(levels.peak_db),
        "true_peak_dbtp": hundredths(levels.true_peak_db),
        "loudness_lufs": hundredths(levels.loudness_lufs),
    })
}

pub fn add_shape(object: &mut Value, spec: &Spec) {
    object["rate"] = spec.rate.into();
    object["channels"] = spec.channels.into();
    object["frames"] = spec.frames.into();
    object["format"] = match spec.depth {
        Depth::Integer(bits) => format!("s{bits}").into(),
        Depth::F32 => "f32".into(),
        Depth::F64 => "f64".into(),
    };
}
