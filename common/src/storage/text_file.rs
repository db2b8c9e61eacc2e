//! Small versioned TOML files that people may edit by hand.

use super::staged::StagedFile;
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use toml::{Table, Value};

const MOST_BYTES: u64 = 1_000_000;

/// The text of a file in UTF-8 or UTF-16, with any line ends.
pub fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MOST_BYTES, "it is larger than 1 MB");
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_| rest.is_empty())
    };
    // Without a byte order mark, the zero half of the first letter tells.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes).ok(),
    };
    let text = text.context("it is not text in UTF-8 or UTF-16")?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// The table without its `version`, which must be 1 to `newest`. Leaving it out means 1.
pub fn parse(text: &str, newest: i64) -> Result<Table> {
    let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = text.get(..error.span().unwrap_or_default().start).unwrap_or_default();
        let index = before.matches('\n').count();
        let line: String = text.lines().nth(index).unwrap_or_default().chars().take(60).collect();
        // TOML takes points that are written as on the command line for a broken number.
        let is_bare_list = line.contains(':') && !line.contains(['"', '\'']);
        let hint = if is_bare_list { "; text must be in quotes" } else { "" };
        anyhow!("line {}, {line:?}: {}{hint}", index + 1, error.message())
    })?;
    ensure!(!table.is_empty(), "it holds no settings");
    match table.remove("version").unwrap_or(Value::Integer(1)) {
        Value::Integer(version) if version > newest => {
            bail!("its version is {version}, from a newer Rampdrive")
        }
        Value::Integer(1..) => Ok(table),
        other => bail!("version must be a whole number from 1, not {other}"),
    }
}

/// Writes `table` under its `version`, whole or not at all.
pub fn write(path: &Path, version: i64, table: &Table, replace: bool) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let staged = StagedFile::new(path, replace)?;
    staged.file().write_all(format!("version = {version}\n{table}").as_bytes())?;
    staged.commit()
}
