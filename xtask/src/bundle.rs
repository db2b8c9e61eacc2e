//! `cargo xtask bundle`.

use crate::project::{self, Project, cargo};
use crate::{macos, packages};
use anyhow::Result;
use std::path::Path;

pub const BUNDLES: [&str; 2] = ["Rampdrive.clap", "Rampdrive.vst3"];
pub const PACKAGE_FLAGS: &str = "--package rampdrive --package rampdrive-plugin";
const PACKAGE: &str = "rampdrive";

#[derive(clap::Args)]
pub struct Args {
    /// The package, as other nih-plug projects name it. There is only one
    #[arg(value_parser = [PACKAGE])]
    package: Option<String>,
    /// Optimises. Without it the plugin aborts if its audio thread allocates
    #[arg(long, short)]
    release: bool,
    /// On macOS, builds for both Intel and Apple processors
    #[arg(long)]
    universal: bool,
}

pub fn run(project: &Project, args: &Args) -> Result<()> {
    packages::ensure(&[packages::BUILD])?;
    let profile = Vec::from_iter(args.release.then(|| "--release".to_owned()));
    let build = || {
        let mut command = cargo(&format!("build --locked {PACKAGE_FLAGS}"));
        command.args(&profile);
        if cfg!(target_os = "macos") {
            command.env("MACOSX_DEPLOYMENT_TARGET", macos::LEAST_VERSION);
        }
        command
    };
    if args.universal {
        project::run(
            build().args(["--target=x86_64-apple-darwin", "--target=aarch64-apple-darwin"]),
        )?;
    } else {
        project::run(&mut build())?;
    }
    gather(&project.target, &profile, args.universal)?;
    if cfg!(target_os = "macos") {
        macos::finish(&project.bundled())?;
    }
    Ok(())
}

/// Puts what cargo has built in `target`, with `flags`, into that folder's `bundled`.
pub fn gather(target: &Path, flags: &[String], universal: bool) -> Result<()> {
    let bundle = |package| nice_plug_xtask::bundle(target, package, flags, universal);
    [PACKAGE, "rampdrive-plugin"].into_iter().try_for_each(bundle)
}

pub fn release(project: &Project, universal: bool) -> Result<()> {
    run(project, &Args { package: None, release: true, universal })
}
