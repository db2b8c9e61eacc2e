//! The files of one command, each with its place under `--out-dir`.

use super::WrongUsage;
use super::inputs::{Input, Inputs, gather};
use super::output_flags::OutputFlags;
use crate::files::{Container, Destination};
use anyhow::{Context, Result, bail, ensure};
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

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
pub fn plan(
    names: &[PathBuf],
    out_dir: &Path,
    kind: Option<Container>,
    flags: &OutputFlags,
) -> Result<Batch> {
    let Inputs { files, failures } = gather(names, Some(out_dir))?;
    let real_inputs: HashSet<PathBuf> =
        files.iter().flat_map(|input| fs::canonicalize(&input.path)).collect();
    let (mut batch, mut claimed) = (Batch { jobs: Vec::new(), failures }, HashMap::new());
    for Input { path: input, place } in &files {
        let usage = || WrongUsage(format!("{} has no name for --out-dir", input.display()));
        let mut path = out_dir.join(place.as_ref().with_context(usage)?);
        let own = Container::of(&path);
        let stays_flac = own == Some(Container::Flac) && !flags.is_float();
        let kind = kind.unwrap_or(if stays_flac { Container::Flac } else { Container::Wav });
        if own != Some(kind) {
            path.set_extension(kind.extension());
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

/// The same for paths that differ only in letter case, which macOS and Windows ignore.
fn caseless_key(path: &Path) -> Vec<u8> {
    let chunks = path.as_os_str().as_encoded_bytes().utf8_chunks();
    chunks
        .flat_map(|chunk| [chunk.valid().to_lowercase().as_bytes(), chunk.invalid()].concat())
        .collect()
}
