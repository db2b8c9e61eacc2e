//! `cargo xtask test`.

use crate::project::{self, Project, cargo};
use crate::{bundle, packages, python};
use anyhow::Result;

pub fn run(project: &Project) -> Result<()> {
    packages::ensure(&[packages::BUILD, packages::WINDOW, packages::RIG, packages::JUDGES])?;
    for arguments in [
        "fmt --all --check",
        "clippy --locked --workspace --all-targets --all-features -- -D warnings",
        "check --locked --workspace",
        "clippy --locked --package rampdrive-dsp --no-default-features -- -D warnings",
        "clippy --locked --package rampdrive-dsp --no-default-features --features engine -- -D warnings",
        "doc --locked --workspace --no-deps",
        "test --locked --workspace --all-features --no-fail-fast",
        // With the tests' features all of this is built already, and only has to be put in place.
        "build --locked --workspace --all-features --lib --bins --tests",
    ] {
        eprintln!("\n== cargo {arguments}");
        project::run(cargo(arguments).env("RUSTDOCFLAGS", "-D warnings"))?;
    }

    eprintln!("\n== the bundled VST3 in pedalboard");
    bundle::gather(&project.target, &[], false)?;
    test_vst3(project)?;
    eprintln!("\nAll checks passed.");
    Ok(())
}

fn test_vst3(project: &Project) -> Result<()> {
    project::run(
        python::with_packages(project, "vst3", "tests/vst3/requirements.txt")?
            .args(["tests/vst3/test_vst3.py", "--verbose"])
            .env("RAMPDRIVE_VST3", project.bundled().join("Rampdrive.vst3"))
            .env("RAMPDRIVE_PROGRAM", project.program_of("debug")),
    )
}
