//! `cargo xtask dist`.

use crate::bundle::{self, BUNDLES};
use crate::install::{copy, remove};
use crate::project::{self, Project};
use crate::{licences, macos};
use anyhow::{Context, Result};
use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The least glibc that `docs/systems.md` promises, which is what a build on Debian 12 needs.
const PROMISED_GLIBC: [u32; 2] = [2, 35];

pub fn run(project: &Project, universal: bool) -> Result<()> {
    bundle::release(project, universal)?;
    let processor = if universal { "universal" } else { ARCH };
    let release =
        Release { system: OS, processor, bundled: project.bundled(), program: project.program() };
    let folder = release.lay_out(project)?;
    project::run_example("manuals", &folder)?;
    release.pack(&folder)?;
    if OS == "linux" { report_glibc(&folder) } else { Ok(()) }
}

/// A program needs about the glibc of the system that it was built on, and starts on no older one.
fn report_glibc(folder: &Path) -> Result<()> {
    let binaries = ["rampdrive", "Rampdrive.clap"].map(|name| folder.join(name));
    let headers = project::output(Command::new("objdump").arg("-p").args(binaries))?;
    let needed = newest_glibc(&headers).context("objdump names no version of glibc")?;
    println!("It needs glibc {}.{} or later.", needed[0], needed[1]);
    if needed > PROMISED_GLIBC {
        eprintln!("warning: that is newer than the manual says; build a release on Debian 12");
    }
    Ok(())
}

fn newest_glibc(headers: &str) -> Option<[u32; 2]> {
    let version = |word: &str| {
        let mut numbers = word.strip_prefix("GLIBC_")?.split('.').map(str::parse);
        Some([numbers.next()?.ok()?, numbers.next()?.ok()?])
    };
    headers.split_whitespace().filter_map(version).max()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_glibc_is_found_by_number_and_is_the_one_in_the_manual() {
        let headers = "0x00 04 GLIBC_2.9\n0x00 03 GLIBC_2.35\n GLIBC_2.2.5 GLIBC_PRIVATE GCC_4.2.0";
        assert_eq!([newest_glibc(headers), newest_glibc("GCC_3.0")], [Some([2, 35]), None]);
        let [major, minor] = PROMISED_GLIBC;
        let promise = format!("glibc {major}.{minor} or later");
        assert!(include_str!("../../docs/systems.md").contains(&promise));
    }
}
