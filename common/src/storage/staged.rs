//! A file that appears whole or not at all.

use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{NamedTempFile, TempPath};

const PREFIX: &str = ".rampdrive-";
const SUFFIX: &str = ".part";

/// The temporary files in use, for [`abandon_all_and_exit`].
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether `path` is a file that this or another run is writing, or that a killed one left.
pub fn is_unfinished(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(PREFIX) && name.ends_with(SUFFIX)
}

/// A temporary file beside its destination. Dropping it removes it.
pub struct StagedFile {
    file: NamedTempFile,
    destination: PathBuf,
    replace: bool,
    _listing: Listing,
}

impl StagedFile {
    /// Without `replace`, a destination that exists is an error, now and on `commit`.
    pub fn new(destination: &Path, replace: bool) -> Result<Self> {
        // A symbolic link stays one: the file that it names is replaced.
        let destination = fs::canonicalize(destination).unwrap_or_else(|_| destination.into());
        let existing = fs::symlink_metadata(&destination).ok();
        match &existing {
            Some(existing) if !existing.is_file() => bail!("it exists and is not a plain file"),
            Some(_) if !replace => bail!("it exists already"),
            _ => {}
        }
        let folder = destination.parent().unwrap_or(Path::new(""));
        let mut unfinished = unfinished();
        // Opened by hand, because a temporary file would be private to its owner.
        let file = tempfile::Builder::new()
            .prefix(PREFIX)
            .suffix(SUFFIX)
            .make_in(folder, |path| File::create_new(path))
            .context("no file can be made in its folder")?;
        if let Some(existing) = existing {
            // Some file systems have no permissions to keep.
            let _ = file.as_file().set_permissions(existing.permissions());
        }
        unfinished.push(file.path().into());
        Ok(Self { _listing: Listing(file.path().into()), file, destination, replace })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// Gives the file its name, once it is on the disk.
    pub fn commit(self) -> Result<()> {
        self.seal()?.commit()
    }

    /// Closes the file once it is on the disk, so that any number can wait for each other.
    pub fn seal(self) -> Result<SealedFile> {
        self.file().sync_all()?;
        let Self { file, destination, replace, _listing } = self;
        Ok(SealedFile { file: file.into_temp_path(), destination, replace, _listing })
    }
}

/// A staged file that is whole and closed. Dropping it removes it.
pub struct SealedFile {
    file: TempPath,
    destination: PathBuf,
    replace: bool,
    _listing: Listing,
}

impl SealedFile {
    pub fn commit(self) -> Result<()> {
        let renamed = match self.replace {
            true => self.file.persist(&self.destination),
            false => self.file.persist_noclobber(&self.destination),
        };
        Ok(renamed.map_err(|failure| failure.error)?)
    }
}

struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// For Ctrl-C, which cannot wait for a thread that is blocked on a pipe.
pub fn abandon_all_and_exit(code: i32) -> ! {
    // Holding the lock keeps other threads from starting new files.
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    std::process::exit(code)
}
