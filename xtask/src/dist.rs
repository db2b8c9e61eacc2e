//! `cargo xtask dist`.

use crate::bundle::{self, BUNDLES};
use crate::install::{copy, remove};
use crate::licences;
use crate::project::{self, Project};
use anyhow::Result;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::process::Command;

pub fn run(project: &Project, universal: bool) -> Result<()> {
    bundle::release(project, universal)?;
    let name = format!(
        "rampdrive-{}-{OS}-{}",
        env!("CARGO_PKG_VERSION"),
        if universal { "universal" } else { ARCH }
    );
    let dist = project.folder("dist")?;
    let folder = dist.join(&name);
    remove(&folder)?;

    for bundle in BUNDLES {
        copy(&project.bundled().join(bundle), &folder.join(bundle))?;
    }
    let program = folder.join(format!("rampdrive{EXE_SUFFIX}"));
    if cfg!(target_os = "macos") {
        let app = project.bundled().join("Rampdrive.app");
        copy(&app, &folder.join("Rampdrive.app"))?;
        copy(&app.join("Contents/MacOS/Rampdrive"), &program)?;
        // The copy's signature still speaks of the bundle around it.
        project::run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(&program))?;
    } else {
        copy(&project.program(), &program)?;
    }
    for document in ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"] {
        copy(document.as_ref(), &folder.join(document))?;
    }
    project::run_example("manuals", &folder)?;
    std::fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), licences::of_dependencies()?)?;

    // All three systems come with a tar, and Windows' can write zip.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    project::run(Command::new("tar").current_dir(&dist).args(["-caf", &archive, &name]))?;
    println!("Made {}", dist.join(archive).display());
    Ok(())
}
