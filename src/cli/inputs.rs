//! From the names on a command line to a list of sound files.

use super::console;
use super::pattern::{expand, natural_key};
use crate::files::{is_meant_as_sound, is_standard_stream};
use anyhow::{Result, ensure};
use rampdrive_common::storage::staged;
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

#[derive(Default)]
pub struct Inputs {
    pub files: Vec<Input>,
    /// The folders that could not be looked into.
    pub failures: Vec<anyhow::Error>,
}

pub struct Input {
    pub path: PathBuf,
    /// Its path from the folder that was named, or else its name, if it has one.
    pub place: Option<PathBuf>,
}

/// What lies in `out_dir` is passed over.
pub fn gather(names: &[PathBuf], out_dir: Option<&Path>) -> Result<Inputs> {
    let real_out_dir = out_dir.and_then(|folder| fs::canonicalize(folder).ok());
    let is_out_dir =
        |path: &Path| real_out_dir.is_some() && fs::canonicalize(path).ok() == real_out_dir;
    let mut inputs = Inputs::default();
    for name in names {
        // Earlier results are passed over, unless the pattern itself points among them.
        let fixed_part = name.ancestors().find(|part| part.exists()).unwrap_or(Path::new("."));
        let is_aimed_there = fixed_part.ancestors().chain([Path::new(".")]).any(is_out_dir);
        let mut paths = expand(name)?;
        paths.retain(|path| is_aimed_there || !path.ancestors().any(is_out_dir));
        for path in paths {
            if !path.is_dir() || is_standard_stream(&path) {
                let name = path.file_name().filter(|_| !is_standard_stream(&path));
                inputs.files.push(Input { place: name.map(PathBuf::from), path });
            } else if is_out_dir(&path) {
                ensure!(
                    names.len() > 1,
                    "cannot write into {}: it is the input, and an input is never overwritten",
                    path.display()
                );
                console::say(&format!(
                    "warning: {} is the output folder, and is not read",
                    path.display()
                ));
            } else {
                walk(&path, is_out_dir, &mut inputs);
            }
        }
    }
    ensure!(
        !inputs.files.is_empty() || !inputs.failures.is_empty(),
        "there is no sound file in {}",
        names[0].display()
    );
    Ok(inputs)
}

/// Adds each sound file under `folder`.
fn walk(
    folder: &Path,
    is_out_dir: impl Fn(&Path) -> bool,
    Inputs { files, failures }: &mut Inputs,
) {
    let is_input = |path: &Path| !staged::is_unfinished(path) && is_meant_as_sound(path);
    let tree =
        WalkDir::new(folder).follow_links(true).sort_by_key(|entry| natural_key(entry.file_name()));
    for entry in tree
        .into_iter()
        .filter_entry(|entry| !(entry.file_type().is_dir() && is_out_dir(entry.path())))
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_input(entry.path()) => {
                let place = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                files.push(Input { place: Some(place.into()), path: entry.path().into() });
            }
            // A link that leads back up holds nothing new.
            Err(error) if error.loop_ancestor().is_none() => {
                let path = error.path().unwrap_or(folder).to_owned();
                if let Some(cause) =
                    error.into_io_error().filter(|_| path.is_dir() || is_meant_as_sound(&path))
                {
                    failures.push(
                        anyhow::Error::from(cause)
                            .context(format!("cannot read {}", path.display())),
                    );
                }
            }
            _ => {}
        }
    }
}
