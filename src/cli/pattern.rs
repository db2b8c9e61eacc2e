//! Patterns such as `*.wav`, for shells that leave them alone.
//!
//! The folders are listed here, because `glob` skips or panics on a name that is not Unicode.

use anyhow::{Context, Result};
use glob::{MatchOptions, Pattern};
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path, PathBuf};
use walkdir::WalkDir;

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: !cfg!(any(windows, target_os = "macos")),
    require_literal_leading_dot: true,
    require_literal_separator: true,
};

/// What a shell would have made of `name`. A file that exists is never taken for a pattern.
pub fn expand(name: &Path) -> Result<Vec<PathBuf>> {
    if is_pattern(name.as_os_str()) && !name.exists() {
        // Brackets are more often part of an album's name than a set of letters.
        for bracket in ["[[]", "["] {
            let mut paths = matches(name, bracket)?;
            paths.sort_by_cached_key(|path| natural_key(path.as_os_str()));
            paths.dedup();
            if !paths.is_empty() {
                return Ok(paths);
            }
        }
    }
    // Reading it gives the error, which in a batch leaves the other files their turn.
    Ok(vec![name.into()])
}

fn is_pattern(name: &OsStr) -> bool {
    name.to_string_lossy().contains(['*', '?', '['])
}

/// Each opening bracket is read as `bracket`.
fn matches(name: &Path, bracket: &str) -> Result<Vec<PathBuf>> {
    let mut paths = vec![PathBuf::new()];
    for part in name.components() {
        match part {
            Component::Normal(part) if part == "**" => {
                paths = paths.iter().flat_map(|path| folders_from(path)).collect();
            }
            Component::Normal(part) if is_pattern(part) => {
                let text = part.to_string_lossy().replace('[', bracket);
                let Ok(pattern) = Pattern::new(&text) else { return Ok(Vec::new()) };
                let found = paths.iter().map(|path| matches_in(path, &pattern));
                paths = found.collect::<Result<Vec<_>>>()?.concat();
            }
            _ => paths.iter_mut().for_each(|path| path.push(part)),
        }
    }
    paths.retain(|path| path.symlink_metadata().is_ok());
    Ok(paths)
}

fn matches_in(path: &Path, pattern: &Pattern) -> Result<Vec<PathBuf>> {
    let (folder, mut found) = (Path::new(".").join(path), Vec::new());
    if !folder.is_dir() {
        return Ok(found);
    }
    let cannot_read = || format!("cannot read {}", folder.display());
    for entry in fs::read_dir(&folder).with_context(cannot_read)? {
        let name = entry.with_context(cannot_read)?.file_name();
        if pattern.matches_with(&name.to_string_lossy(), OPTIONS) {
            found.push(path.join(name));
        }
    }
    Ok(found)
}

/// `path` and every folder under it that is not hidden.
fn folders_from(path: &Path) -> Vec<PathBuf> {
    let root = Path::new(".").join(path);
    let tree = WalkDir::new(&root).follow_links(true).into_iter().filter_entry(|entry| {
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        entry.file_type().is_dir() && !is_hidden
    });
    tree.flatten()
        .filter_map(|entry| Some(path.join(entry.path().strip_prefix(&root).ok()?)))
        .collect()
}

/// Sorts track 2 before track 10, which `--gapless` depends on.
pub fn natural_key(name: &OsStr) -> (Vec<u8>, Vec<u8>) {
    const DIGITS: usize = 20;
    let (bytes, mut key) = (name.as_encoded_bytes(), Vec::new());
    for run in bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.extend(std::iter::repeat_n(b'0', DIGITS.saturating_sub(run.len())));
        }
        key.extend(run.to_ascii_lowercase());
    }
    (key, bytes.into())
}
