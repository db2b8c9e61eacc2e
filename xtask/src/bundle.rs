//! `cargo xtask bundle`.

use crate::packages;
use crate::project::{self, Project, cargo};
use anyhow::Result;

pub const BUNDLES: [&str; 2] = ["Rampdrive.clap", "Rampdrive.vst3"];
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
        let mut command = cargo("build --locked --package rampdrive --package rampdrive-plugin");
        command.args(&profile);
        command
    };
    if args.universal {
        project::run(
            build().args(["--target=x86_64-apple-darwin", "--target=aarch64-apple-darwin"]),
        )?;
    } else {
        project::run(&mut build())?;
    }
    [PACKAGE, "rampdrive-plugin"].into_iter().try_for_each(|package| {
        nice_plug_xtask::bundle(&project.target, package, &profile, args.universal)
    })
}

pub fn release(project: &Project, universal: bool) -> Result<()> {
    run(project, &Args { package: None, release: true, universal })
}
