//! Named settings: the factory's, and the user's as one text file each.

mod factory;
#[cfg(test)]
mod tests;

use crate::params::stored;
use crate::storage::{self, text_file};
use anyhow::{Context, Result, bail, ensure};
use factory::{FACTORY, Factory};
use rampdrive_dsp::Settings;
use std::fs;
use std::path::{Path, PathBuf};

const FORMAT_VERSION: i64 = 1;
const EXTENSION: &str = "toml";
/// File systems take 255.
const LONGEST_FILE_NAME: usize = 240;

#[derive(Clone)]
pub struct Preset {
    pub name: String,
    source: Source,
}

#[derive(Clone)]
enum Source {
    Factory(&'static Factory),
    File(PathBuf),
}

impl Preset {
    /// What a factory preset is for. A user's has none.
    pub fn job(&self) -> Option<&'static str> {
        match self.source {
            Source::Factory(factory) => Some(factory.job),
            Source::File(_) => None,
        }
    }

    pub fn load(&self) -> Result<Settings> {
        match &self.source {
            Source::Factory(factory) => {
                let pairs = factory.values.split(' ').filter_map(|pair| pair.split_once('='));
                stored::from_table(&pairs.map(|(id, value)| (id.into(), value.into())).collect())
            }
            Source::File(path) => load_file(path),
        }
    }
}

fn load_file(path: &Path) -> Result<Settings> {
    text_file::read(path)
        .and_then(|text| text_file::parse(&text.to_lowercase(), FORMAT_VERSION))
        .and_then(|table| stored::from_table(&table))
        .with_context(|| format!("cannot load the preset {}", path.display()))
}

/// The factory presets and a folder of the user's.
#[derive(Clone)]
pub struct Library {
    folder: Option<PathBuf>,
}

impl Library {
    pub fn of_user() -> Self {
        Self { folder: storage::config_folder().ok().map(|folder| folder.join("presets")) }
    }

    #[cfg(test)]
    pub fn in_folder(folder: &Path) -> Self {
        Self { folder: Some(folder.into()) }
    }

    /// The factory's presets, then the user's by name.
    pub fn list(&self) -> Vec<Preset> {
        let preset = |factory: &'static Factory| Preset {
            name: factory.name.into(),
            source: Source::Factory(factory),
        };
        let own = self.files().into_iter();
        let own = own.map(|(name, path)| Preset { name, source: Source::File(path) });
        FACTORY.iter().map(preset).chain(own).collect()
    }

    /// What `--preset` names: a file, or else a preset. The user's go before the factory's.
    pub fn find(&self, wanted: &Path) -> Result<Settings> {
        if wanted.exists() && !wanted.is_dir() {
            return load_file(wanted);
        }
        let (presets, wanted) = (self.list(), wanted.to_string_lossy());
        let loosely = |name: &str| name.to_lowercase().replace([' ', '-', '_'], "");
        let exact = presets.iter().rfind(|preset| preset.name == wanted);
        match exact.or_else(|| presets.iter().rfind(|p| loosely(&p.name) == loosely(&wanted))) {
            Some(preset) => preset.load(),
            None => {
                let names: Vec<&str> = presets.iter().map(|preset| &*preset.name).collect();
                bail!("no file or preset is called {wanted:?}; there are {}", names.join(", "))
            }
        }
    }

    /// Whether saving under `name` would replace a preset.
    pub fn holds(&self, name: &str) -> bool {
        self.file_of(name).is_some()
    }

    pub fn save(&self, name: &str, settings: &Settings, replace: bool) -> Result<()> {
        let folder = self.made_folder()?;
        let path =
            self.file_of(name).map_or_else(|| file_name(name).map(|n| folder.join(n)), Ok)?;
        text_file::write(&path, FORMAT_VERSION, &stored::to_table(settings), replace)
            .with_context(|| format!("cannot save {}", path.display()))
    }

    /// Never replaces another preset.
    pub fn rename(&self, from: &str, to: &str) -> Result<()> {
        let (old, new) = (self.exact_file_of(from)?, self.made_folder()?.join(file_name(to)?));
        let is_other = |(name, path): &(String, PathBuf)| {
            *path != old && name.to_lowercase() == to.to_lowercase()
        };
        ensure!(!self.files().iter().any(is_other), "you have a preset called {to:?} already");
        fs::rename(&old, new).with_context(|| format!("cannot rename {}", old.display()))
    }

    pub fn delete(&self, name: &str) -> Result<()> {
        let path = self.exact_file_of(name)?;
        fs::remove_file(&path).with_context(|| format!("cannot delete {}", path.display()))
    }

    /// The folder of the user's presets, which is made if need be.
    pub fn made_folder(&self) -> Result<&Path> {
        let folder = self.folder.as_ref().context("there is no home folder to keep presets in")?;
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        Ok(folder)
    }

    fn exact_file_of(&self, name: &str) -> Result<PathBuf> {
        let found = self.files().into_iter().find(|(other, _)| other == name);
        found.map(|(_, path)| path).with_context(|| format!("you have no preset called {name:?}"))
    }

    /// Letter case is ignored, as macOS and Windows ignore it.
    fn file_of(&self, name: &str) -> Option<PathBuf> {
        let mut files = self.files().into_iter();
        files.find(|(other, _)| other.to_lowercase() == name.to_lowercase()).map(|(_, path)| path)
    }

    fn files(&self) -> Vec<(String, PathBuf)> {
        let entries = self.folder.iter().flat_map(fs::read_dir).flatten().flatten();
        let named = |path: PathBuf| {
            let stem = path.file_stem()?.to_string_lossy();
            let is_preset = path.extension()?.eq_ignore_ascii_case(EXTENSION) && path.is_file();
            let name = percent_encoding::percent_decode_str(&stem).decode_utf8_lossy().into_owned();
            (is_preset && !stem.starts_with('.')).then_some((name, path))
        };
        let mut files: Vec<_> = entries.filter_map(|entry| named(entry.path())).collect();
        files.sort_by_key(|(name, _)| name.to_lowercase());
        files
    }
}

/// `name` with whatever some file system would act on written as %XX.
fn file_name(name: &str) -> Result<String> {
    ensure!(!name.trim().is_empty(), "a preset needs a name");
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let stem = stem.trim_end_matches(char::is_numeric);
    let is_windows_device = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&stem);
    let escape = |(index, c): (usize, char)| {
        let is_special = c.is_ascii_control() || r#"/\:*?"<>|%"#.contains(c);
        let is_bad_start = index == 0 && (c == '.' || is_windows_device);
        if is_special || is_bad_start { format!("%{:02X}", c as u8) } else { c.into() }
    };
    let escaped: String = name.char_indices().map(escape).collect();
    ensure!(escaped.len() <= LONGEST_FILE_NAME, "that name is too long for a file");
    Ok(format!("{escaped}.{EXTENSION}"))
}
