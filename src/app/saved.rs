//! What the app remembers from one run to the next.

use super::devices::Setup;
use anyhow::{Context, Result};
use rampdrive_common::editor::{SharedMemory, WindowSize};
use rampdrive_common::params::stored;
use rampdrive_common::storage::{self, text_file};
use rampdrive_dsp::Settings;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// Version 1 lacks `file` and `editor`, and reads as having none. Versions 1 and 2 lack `zoom`.
const FORMAT_VERSION: i64 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    pub window: [f32; 2],
    pub zoom: f32,
    /// The sound file that was last open.
    pub file: Option<PathBuf>,
    pub setup: Setup,
    pub settings: Settings,
    /// A [`SharedMemory`]: the view, the locks, the target and the other side of A/B.
    pub editor: toml::Table,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout {
    window: [f32; 2],
    zoom: Option<f32>,
    file: Option<PathBuf>,
    audio: Setup,
    parameters: toml::Table,
    #[serde(default, skip_serializing_if = "toml::Table::is_empty")]
    editor: toml::Table,
}

impl Default for Saved {
    fn default() -> Self {
        Self {
            window: WindowSize::default().get(),
            zoom: 1.0,
            file: None,
            setup: Setup::default(),
            settings: Settings::default(),
            editor: toml::Table::new(),
        }
    }
}

/// The settings file. It has no path when writing there could lose something.
pub struct SavedFile(Option<PathBuf>);

impl SavedFile {
    /// The user's file, what it holds, and a warning if that is not all well.
    pub fn of_user() -> (Self, Saved, Option<String>) {
        match storage::config_folder() {
            Ok(folder) => Self::open(folder.join("app.toml")),
            Err(error) => {
                (Self(None), Saved::default(), Some(format!("nothing is remembered: {error}")))
            }
        }
    }

    fn open(path: PathBuf) -> (Self, Saved, Option<String>) {
        let error = match if path.exists() { read(&path) } else { Ok(Saved::default()) } {
            Ok(saved) => return (Self(Some(path)), saved, None),
            Err(error) => format!("cannot read {}: {error:#}", path.display()),
        };
        let mut names = (1..).map(|number| path.with_extension(format!("damaged-{number}.toml")));
        match names.find(|name| !name.exists()).filter(|name| std::fs::rename(&path, name).is_ok())
        {
            Some(aside) => {
                let warning = format!("{error}; it is kept as {}", aside.display());
                (Self(Some(path)), Saved::default(), Some(warning))
            }
            None => (Self(None), Saved::default(), Some(format!("{error}; it is left as it is"))),
        }
    }

    pub fn write(&self, saved: &Saved) -> Result<()> {
        let Some(path) = &self.0 else { return Ok(()) };
        let parameters = stored::to_table(&saved.settings);
        let table = toml::Table::try_from(Layout {
            window: saved.window,
            zoom: Some(saved.zoom),
            // TOML holds only Unicode, and one odd name must not cost the other settings.
            file: saved.file.clone().filter(|file| file.to_str().is_some()),
            audio: saved.setup.clone(),
            parameters,
            editor: saved.editor.clone(),
        })?;
        text_file::write(path, FORMAT_VERSION, &table, true)
            .with_context(|| format!("cannot save {}", path.display()))
    }
}

fn read(path: &Path) -> Result<Saved> {
    let table = text_file::parse(&text_file::read(path)?, FORMAT_VERSION)?;
    let Layout { window, zoom, file, audio, parameters, editor } = table.try_into()?;
    SharedMemory::from_table(editor.clone())?;
    let (zoom, settings) = (zoom.unwrap_or(1.0), stored::from_table(&parameters)?);
    Ok(Saved { window, zoom, file, setup: audio, settings, editor })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    const SAVED_V1: &str = include_str!("../../tests/saved/app-v1.toml");
    const SAVED_V2: &str = include_str!("../../tests/saved/app-v2.toml");
    const SAVED_V3: &str = include_str!("../../tests/saved/app-v3.toml");

    #[test]
    fn every_version_loads_whole_and_is_saved_as_the_newest() {
        let song = Some(r"D:\Mixes\Étude 'b'.flac");
        for (sample, last_file, zoom) in
            [(SAVED_V1, None, 1.0), (SAVED_V2, song, 1.0), (SAVED_V3, song, 1.25)]
        {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("app.toml");
            fs::write(&path, sample).unwrap();
            let (file, saved, warning) = SavedFile::open(path.clone());
            assert_eq!((warning, saved.window, saved.zoom), (None, [1200.0, 700.0], zoom));
            assert_eq!((saved.settings.drive_db, &saved.file), (13.5, &last_file.map(Into::into)));
            let (output, input) = ("Studio \"A\"".into(), "hw:CARD=USB,DEV=0".into());
            assert_eq!(
                saved.setup,
                Setup { output, input, mono_input: true, rate: Some(96_000), buffer: 128 }
            );

            // Every saved key keeps its value, and a parameter that came later has its default.
            let mut expected: toml::Table = sample.parse().unwrap();
            let mut parameters = stored::to_table(&Settings::default());
            parameters.extend(expected["parameters"].as_table().unwrap().clone());
            expected["parameters"] = parameters.into();
            expected["version"] = FORMAT_VERSION.into();
            expected.insert("zoom".into(), zoom.into());
            fs::remove_file(&path).unwrap();
            file.write(&saved).unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap().parse(), Ok(expected));
        }
    }

    #[test]
    fn the_other_side_of_a_b_passes_through_the_editor_whole() {
        let sample: toml::Table = SAVED_V2.parse().unwrap();
        let memory = SharedMemory::from_table(sample["editor"].as_table().unwrap().clone());
        let editor = memory.unwrap().to_table().unwrap();
        assert_eq!([&editor["view"], &editor["is-on-b"]], [&"bands".into(), &true.into()]);
        assert_eq!(editor["other"]["settings"]["drive"], 4.5.into());
        assert_eq!(editor["other"]["preset"]["name"], "Étude".into());

        let sample: toml::Table = SAVED_V3.parse().unwrap();
        let memory = SharedMemory::from_table(sample["editor"].as_table().unwrap().clone());
        let editor = memory.unwrap().to_table().unwrap();
        for key in ["view", "locks", "target-lufs", "has-even-scale"] {
            assert_eq!(editor[key], sample["editor"][key]);
        }
        assert_eq!(editor["other"]["settings"]["points"], "0.5:0.5,2:1".into());
        assert!(SharedMemory::default().to_table().is_ok());
    }

    #[test]
    #[cfg(unix)]
    fn a_file_name_that_is_not_unicode_is_all_that_is_forgotten() {
        use std::os::unix::ffi::OsStrExt;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("app.toml");
        let saved = Saved { window: [1200.0, 700.0], ..Saved::default() };
        let file = Some(std::ffi::OsStr::from_bytes(b"caf\xe9.wav").into());
        SavedFile(Some(path.clone())).write(&Saved { file, ..saved.clone() }).unwrap();
        assert_eq!(SavedFile::open(path).1, saved);
    }

    #[test]
    fn a_damaged_or_newer_file_is_kept_aside() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("app.toml");
        for (number, text) in
            (1..).zip([&SAVED_V1[..40], &SAVED_V1.replace("version = 1", "version = 99")])
        {
            fs::write(&path, text).unwrap();
            let (file, saved, warning) = SavedFile::open(path.clone());
            file.write(&saved).unwrap();
            let aside = format!("app.damaged-{number}.toml");
            assert!(saved == Saved::default() && warning.unwrap().contains(&aside));
            assert_eq!(fs::read_to_string(folder.path().join(aside)).unwrap(), text);
        }
    }
}
