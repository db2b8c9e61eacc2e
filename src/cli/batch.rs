//! From the names on a command line to a list of files, each with its place under `--out-dir`.

use super::WrongUsage;
use super::console;
use super::output_flags::OutputFlags;
use super::pattern::{expand, natural_key};
use crate::files::{Container, Destination, is_meant_as_sound, is_standard_stream};
use anyhow::{Context, Result, bail, ensure};
use rampdrive_common::storage::staged;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Job {
    pub input: PathBuf,
    pub destination: Destination,
}

#[derive(Default)]
pub struct Batch {
    pub jobs: Vec<Job>,
    /// The folders that could not be looked into.
    pub failures: Vec<anyhow::Error>,
}

/// Names every output, and refuses before any work if one would land on another, or on an input.
pub fn plan(names: &[PathBuf], out_dir: &Path, flags: &OutputFlags) -> Result<Batch> {
    let real_out_dir = fs::canonicalize(out_dir).ok();
    let is_out_dir =
        |path: &Path| real_out_dir.is_some() && fs::canonicalize(path).ok() == real_out_dir;
    let (mut batch, mut files) = (Batch::default(), Vec::new());
    for name in names {
        // Earlier results are passed over, unless the pattern itself points among them.
        let fixed_part = name.ancestors().find(|part| part.exists()).unwrap_or(Path::new("."));
        let is_aimed_there = fixed_part.ancestors().chain([Path::new(".")]).any(is_out_dir);
        let mut paths = expand(name)?;
        paths.retain(|path| is_aimed_there || !path.ancestors().any(is_out_dir));
        for path in paths {
            if !path.is_dir() || is_standard_stream(&path) {
                let name = path.file_name().filter(|_| !is_standard_stream(&path));
                let usage = || WrongUsage(format!("{} has no name for --out-dir", path.display()));
                files.push((PathBuf::from(name.with_context(usage)?), path));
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
                walk(&path, is_out_dir, &mut files, &mut batch.failures);
            }
        }
    }
    ensure!(
        !files.is_empty() || !batch.failures.is_empty(),
        "there is no sound file in {}",
        names[0].display()
    );

    let real_inputs: HashSet<PathBuf> =
        files.iter().flat_map(|(_, input)| fs::canonicalize(input)).collect();
    let mut claimed = HashMap::new();
    for (place, input) in &files {
        let mut path = out_dir.join(place);
        match Container::of(&path) {
            Some(Container::Wav) => {}
            Some(Container::Flac) if !flags.is_float() => {}
            _ => _ = path.set_extension("wav"),
        }
        if let Some(other) = claimed.insert(caseless_key(&path), input) {
            bail!(
                "{} and {} would both become {}",
                other.display(),
                input.display(),
                path.display()
            );
        }
        let is_input = fs::canonicalize(&path).is_ok_and(|real| real_inputs.contains(&real));
        ensure!(!is_input, "cannot write {}: an input is never overwritten", path.display());
        batch.jobs.push(Job { input: input.clone(), destination: flags.destination(path)? });
    }
    Ok(batch)
}

/// Adds each sound file under `folder`, after its path from there.
fn walk(
    folder: &Path,
    is_out_dir: impl Fn(&Path) -> bool,
    files: &mut Vec<(PathBuf, PathBuf)>,
    failures: &mut Vec<anyhow::Error>,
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
                files.push((place.into(), entry.path().into()));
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

/// The same for paths that differ only in letter case, which macOS and Windows ignore.
fn caseless_key(path: &Path) -> Vec<u8> {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks
        .flat_map(|chunk| [chunk.valid().to_lowercase().as_bytes(), chunk.invalid()].concat())
        .collect()
}
