//! `cargo xtask dist`.

use crate::bundle::{self, BUNDLES};
use crate::install::{copy, remove};
use crate::project::{self, Project};
use crate::{licences, macos};
use anyhow::Result;
use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn run(project: &Project, universal: bool) -> Result<()> {
    bundle::release(project, universal)?;
    let processor = if universal { "universal" } else { ARCH };
    let release =
        Release { system: OS, processor, bundled: project.bundled(), program: project.program() };
    let folder = release.lay_out(project)?;
    project::run_example("manuals", &folder)?;
    release.pack(&folder)
}

/// What has been built for one system.
pub struct Release {
    pub system: &'static str,
    pub processor: &'static str,
    pub bundled: PathBuf,
    pub program: PathBuf,
}

impl Release {
    fn name(&self) -> String {
        format!("rampdrive-{}-{}-{}", env!("CARGO_PKG_VERSION"), self.system, self.processor)
    }

    /// Returns a new folder with the programs, the manual and the licences.
    pub fn lay_out(&self, project: &Project) -> Result<PathBuf> {
        let folder = project.folder("dist")?.join(self.name());
        remove(&folder)?;
        for bundle in BUNDLES {
            copy(&self.bundled.join(bundle), &folder.join(bundle))?;
        }
        let program = folder.join(self.program.file_name().unwrap_or_default());
        if self.system == "macos" {
            let app = self.bundled.join("Rampdrive.app");
            copy(&app, &folder.join("Rampdrive.app"))?;
            copy(&app.join("Contents/MacOS/Rampdrive"), &program)?;
            // The copy's signature still speaks of the bundle around it.
            macos::sign(&program)?;
        } else {
            copy(&self.program, &program)?;
        }
        for document in ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"] {
            copy(document.as_ref(), &folder.join(document))?;
        }
        std::fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), licences::of_dependencies()?)?;
        Ok(folder)
    }

    pub fn pack(&self, folder: &Path) -> Result<()> {
        let is_zip = self.system == "windows";
        let archive = folder.with_added_extension(if is_zip { "zip" } else { "tar.gz" });
        remove(&archive)?;
        // All three systems come with a tar, but of them only Windows' writes zip.
        let (packer, flags) =
            if is_zip && !cfg!(windows) { ("zip", "-qr") } else { ("tar", "-caf") };
        let mut command = Command::new(packer);
        command.current_dir(folder.with_file_name("")).arg(flags);
        project::run(command.arg(archive.file_name().unwrap_or_default()).arg(self.name()))?;
        println!("Made {}", archive.display());
        Ok(())
    }
}
