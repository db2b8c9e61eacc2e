//! The settings and the zoom that the user wants a new instance to start with.

use crate::params::{as_it_will_be_heard, stored};
use crate::storage::{self, text_file};
use anyhow::{Context, Result};
use rampdrive_dsp::Settings;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const FORMAT_VERSION: i64 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Defaults {
    pub zoom: f32,
    #[serde(rename = "parameters", with = "stored")]
    pub settings: Settings,
}

/// Where they are kept. There may be no such place.
pub struct DefaultsFile(Option<PathBuf>);

impl DefaultsFile {
    pub fn of_user() -> Self {
        storage::config_folder().map_or(Self(None), |folder| Self::in_folder(&folder))
    }

    pub fn in_folder(folder: &Path) -> Self {
        Self(Some(folder.join("default.toml")))
    }

    pub fn exists(&self) -> bool {
        // Opening a named pipe would wait for its other end.
        self.0.as_deref().is_some_and(Path::is_file)
    }

    /// `None` if the user has saved none.
    pub fn read(&self) -> Result<Option<Defaults>> {
        let Some(path) = self.0.as_ref().filter(|_| self.exists()) else { return Ok(None) };
        text_file::read(path)
            .and_then(|text| Ok(Some(text_file::parse(&text, FORMAT_VERSION)?.try_into()?)))
            .with_context(|| format!("cannot load your default from {}", path.display()))
    }

    /// No instance should start with Delta or Solo on, so those are left out.
    pub fn write(&self, Defaults { zoom, settings }: Defaults) -> Result<()> {
        let path = self.path()?;
        let defaults = Defaults { zoom, settings: as_it_will_be_heard(settings) };
        text_file::write(path, FORMAT_VERSION, &toml::Table::try_from(defaults)?, true)
            .with_context(|| format!("cannot save {}", path.display()))
    }

    pub fn remove(&self) -> Result<()> {
        let path = self.path()?;
        std::fs::remove_file(path).with_context(|| format!("cannot delete {}", path.display()))
    }

    fn path(&self) -> Result<&Path> {
        self.0.as_deref().context("there is no home folder to keep a default in")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_loads_and_a_damaged_file_is_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        let (file, path) =
            (DefaultsFile::in_folder(folder.path()), folder.path().join("default.toml"));
        assert_eq!(file.read().unwrap(), None);
        let sample = include_str!("../../tests/saved/default-v1.toml");
        std::fs::write(&path, sample).unwrap();
        let Defaults { zoom, settings } = file.read().unwrap().unwrap();
        assert_eq!((zoom, settings.drive_db, settings.ceiling_db), (1.25, 3.5, -1.0));
        assert_eq!(settings.points.as_slice(), [[0.5, 0.5], [2.0, 1.0]]);

        std::fs::write(&path, sample.replace("3.5", "99")).unwrap();
        let error = format!("{:#}", file.read().unwrap_err());
        assert!(error.contains("default.toml") && error.contains("drive must be"), "{error}");
    }
}
