//! Where users' files live, and how they are read and written without loss.

pub mod staged;
pub mod text_file;

use anyhow::{Context, Result};
use std::path::PathBuf;

/// The folder for presets and the app's settings. `RAMPDRIVE_CONFIG` moves it.
pub fn config_folder() -> Result<PathBuf> {
    if let Some(folder) = std::env::var_os("RAMPDRIVE_CONFIG").filter(|folder| !folder.is_empty()) {
        return Ok(folder.into());
    }
    let folders = directories::BaseDirs::new().context("there is no home folder")?;
    Ok(folders.config_dir().join("rampdrive"))
}

/// A user's text, with control characters spelled out so that a terminal cannot act on them.
pub fn printable(text: &str) -> String {
    let spell =
        |c: char| if c.is_control() { c.escape_default().collect() } else { String::from(c) };
    text.chars().map(spell).collect()
}

/// An error's text, fit to stand alone.
pub fn sentence(error: &str) -> String {
    let mut text = printable(error);
    text.get_mut(..1).map(str::make_ascii_uppercase);
    text
}
