//! `cargo xtask install` and `uninstall`.

use crate::bundle::{self, BUNDLES};
use crate::packages;
use crate::project::Project;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Where the CLAP and VST3 standards put a user's own plugins, in the order of [`BUNDLES`].
fn plugin_folders() -> Result<[PathBuf; 2]> {
    let base = directories::BaseDirs::new().context("there is no home folder")?;
    Ok(["CLAP", "VST3"].map(|format| {
        if cfg!(target_os = "macos") {
            base.home_dir().join("Library/Audio/Plug-Ins").join(format)
        } else if cfg!(windows) {
            base.data_local_dir().join("Programs").join("Common").join(format)
        } else {
            base.home_dir().join(format!(".{}", format.to_lowercase()))
        }
    }))
}

pub fn install(project: &Project) -> Result<()> {
    packages::ensure(&[packages::BUILD, packages::WINDOW])?;
    bundle::release(project, false)?;
    for (name, folder) in BUNDLES.iter().zip(plugin_folders()?) {
        let (source, destination) = (project.bundled().join(name), folder.join(name));
        replace(&source, &destination)
            .with_context(|| format!("cannot write {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for (name, folder) in BUNDLES.iter().zip(plugin_folders()?) {
        let path = folder.join(name);
        let was_there =
            remove(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        println!("{} {}", if was_there { "Removed" } else { "There is no" }, path.display());
    }
    Ok(())
}

/// Copies first and renames after, since writing into a plugin that a host has loaded crashes it.
fn replace(source: &Path, destination: &Path) -> io::Result<()> {
    let staged = destination.with_added_extension("part");
    remove(&staged)?;
    copy(source, &staged)?;
    remove(destination)?;
    fs::rename(staged, destination)
}

/// Copies a file or a whole folder.
pub fn copy(source: &Path, destination: &Path) -> io::Result<()> {
    if !source.is_dir() {
        destination.parent().map_or(Ok(()), fs::create_dir_all)?;
        return fs::copy(source, destination).map(drop);
    }
    fs::read_dir(source)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), &destination.join(entry.file_name()))
    })
}

/// Removes a file, a link or a whole folder, and says whether there was one.
pub fn remove(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path).map(|()| true),
        Ok(_) => fs::remove_file(path).map(|()| true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_is_replaced_whole_and_its_neighbours_stay() {
        let root = tempfile::tempdir().unwrap();
        let at = |path: &str| root.path().join(path);
        for file in ["new.vst3/Contents/new.so", "vst3/A.vst3/stale.so", "vst3/B.vst3/other.so"] {
            fs::create_dir_all(at(file).parent().unwrap()).unwrap();
            fs::write(at(file), file).unwrap();
        }
        replace(&at("new.vst3"), &at("vst3/A.vst3")).unwrap();
        assert!(at("vst3/A.vst3/Contents/new.so").exists() && !at("vst3/A.vst3/stale.so").exists());
        assert_eq!([(); 2].map(|()| remove(&at("vst3/A.vst3")).unwrap()), [true, false]);
        assert_eq!(fs::read_dir(at("vst3")).unwrap().count(), 1);
    }
}
