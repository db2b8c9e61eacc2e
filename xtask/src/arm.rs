//! `cargo xtask arm`: the DSP's tests on NEON under QEMU, and a type check of the macOS build.

use crate::cross::{self, Cross};
use crate::packages;
use crate::project::{self, Project};
use anyhow::Result;

const PACKAGES: &[&str] = &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"];
/// Debian's libraries for ARM lie in this folder. The plain processor is the quickest to emulate.
const QEMU: &str = "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu";

pub fn run(project: &Project) -> Result<()> {
    let linux = Cross::new(project, "arm", "aarch64-unknown-linux-gnu")?;
    let macos = Cross::new(project, "arm", "aarch64-apple-darwin")?;
    packages::ensure(&[cross::PACKAGES, PACKAGES])?;

    eprintln!("\n== the DSP's tests on NEON");
    project::run(
        (linux.cargo("test --package rampdrive-dsp --tests --no-fail-fast"))
            // Emulated, code that is not optimised would take hours.
            .env("CARGO_PROFILE_DEV_OPT_LEVEL", "2")
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc")
            .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", QEMU),
    )?;

    eprintln!("\n== the macOS build, which cannot be linked here");
    project::run(&mut macos.cargo("check --workspace"))
}
