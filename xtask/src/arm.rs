//! `cargo xtask arm`: the DSP's tests on NEON under QEMU, and a type check of the macOS build.

use crate::cross::{self, Cross};
use crate::packages;
use crate::project::{self, Project};
use anyhow::Result;

const PACKAGES: &[&str] = &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"];
/// Debian's libraries for ARM lie in this folder. The plain processor is the quickest to emulate.
const QEMU: &str = "qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu";

/// Emulated, all the engine's tests take an hour. These are the ones in which a processor can
/// differ. `pinned` holds NEON to the sound of x86, so the long measurements hold there too.
const ENGINE_TESTS: &str = "pinned:: finite:: curves:: library:: metering:: mid_side:: shortcuts:: \
    mask::mono robustness::falling_asleep robustness::the_callers properties::a_change_before";

#[derive(clap::Args)]
pub struct Args {
    /// Also runs the long measurements of the engine, which takes about an hour
    #[arg(long)]
    all: bool,
}

pub fn run(project: &Project, args: &Args) -> Result<()> {
    let linux = Cross::new(project, "arm", "aarch64-unknown-linux-gnu")?;
    let macos = Cross::new(project, "arm", "aarch64-apple-darwin")?;
    packages::ensure(&[cross::PACKAGES, PACKAGES])?;

    eprintln!("\n== the DSP's tests on NEON");
    let test = |targets: &str| {
        let mut command = linux.cargo(&format!("test --package rampdrive-dsp {targets}"));
        // The tests' own code has to be quick too.
        command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "2");
        command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
        command.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", QEMU);
        command
    };
    project::run(test("--test engine --").args(ENGINE_TESTS.split(' ').filter(|_| !args.all)))?;
    project::run(&mut test("--lib --test interpolator"))?;

    eprintln!("\n== the macOS build, which cannot be linked here");
    project::run(&mut macos.cargo("check --workspace"))
}
