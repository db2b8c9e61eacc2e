//! Settings as a TOML table, the form they take in presets, state and the app's settings.

use super::parameter::{Kind, Parameter};
use super::points;
use super::table::{ALL, BYPASS};
use anyhow::{Context, Result, anyhow};
use rampdrive_dsp::Settings;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::{Table, Value};

/// The points, and every parameter but Bypass, which belongs to the moment and not to the sound.
pub fn to_table(settings: &Settings) -> Table {
    let entry = |parameter: &Parameter| {
        let value = parameter.get(settings);
        let value = match parameter.kind {
            Kind::Continuous(_) => Value::Float((f64::from(value) * 1000.0).round() / 1000.0),
            Kind::Whole(_) => Value::Integer(value as i64),
            Kind::Choice(_) | Kind::Switch => {
                let name = parameter.choices()[value as usize];
                name.parse().map_or_else(|_| name.into(), Value::Integer)
            }
        };
        (parameter.id.to_owned(), value)
    };
    let parameters = ALL.into_iter().filter(|&parameter| parameter != BYPASS).map(entry);
    parameters.chain([(points::ID.into(), settings.points.to_string().into())]).collect()
}

/// A missing key means the default. A wrong key or value is an error that names it.
pub fn from_table(table: &Table) -> Result<Settings> {
    let mut settings = Settings::default();
    for (key, value) in table {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        if key == points::ID {
            settings.points = text.parse().map_err(|cause| anyhow!("{key}: {cause}"))?;
            continue;
        }
        let parameter = Parameter::by_id(key).with_context(|| {
            let ids = ALL.map(|parameter| parameter.id).join(", ");
            format!("{key:?} is not one of {ids}, {}", points::ID)
        })?;
        let value = parameter.parse(&text).map_err(|rule| anyhow!("{rule}, not {text:?}"))?;
        parameter.set(&mut settings, value);
    }
    Ok(settings)
}

/// For `#[serde(with = "stored")]`.
pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    to_table(settings).serialize(serializer)
}

/// Passes over the parameters of a later release, as a host's state does.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
    let mut table = Table::deserialize(deserializer)?;
    table.retain(|key, _| key == points::ID || Parameter::by_id(key).is_some());
    from_table(&table).map_err(serde::de::Error::custom)
}
