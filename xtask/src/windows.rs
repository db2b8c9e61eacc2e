//! `cargo xtask windows`: the Windows release, built on Debian and tested under Wine.

use crate::cross::{self, Cross};
use crate::dist::Release;
use crate::project::{self, Project};
use crate::wine::Wine;
use crate::{bundle, packages};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

const PACKAGES: &[&str] = &["gcc-mingw-w64-x86-64-win32", "wine", "wine64", "fonts-wine", "zip"];
const TARGET: &str = "x86_64-pc-windows-gnu";
const STARTUP_SOURCES: &str = "/usr/lib/rustlib/src/rust/library/rtstartup";
const TESTED: &str = "--workspace --exclude xtask --all-features";

pub fn run(project: &Project) -> Result<()> {
    let cross = Cross::new(project, "windows", TARGET)?;
    packages::ensure(&[
        cross::PACKAGES,
        PACKAGES,
        packages::WINDOW,
        packages::RIG,
        packages::JUDGES,
    ])?;
    let startup = build_startup(project, &cross)?;
    let cargo = |arguments: &str| {
        let mut command = cross.cargo(arguments);
        command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
        // This form keeps a path with spaces whole.
        command.env("CARGO_ENCODED_RUSTFLAGS", format!("-L{}", startup.display()));
        command
    };
    let built = cross.folder.join(TARGET);

    eprintln!("\n== the release for {TARGET}");
    project::run(&mut cargo(&format!("build --release {}", bundle::PACKAGE_FLAGS)))?;
    bundle::gather(&cross.folder, &["--release".into(), format!("--target={TARGET}")], false)?;
    let bundled = cross.folder.join("bundled");

    let wine = Wine::start(project.folder("windows/wine")?)?;
    let test = |what: &str, arguments: &str| {
        eprintln!("\n== under Wine: {what}");
        let mut command = cargo(&format!("test {TESTED} --no-fail-fast {arguments}"));
        wine.surround(&mut command);
        command
    };
    project::run(&mut test("every test", "--tests"))?;
    project::run(&mut test("the app's window", "--test cli -- --ignored windows::"))?;
    for (format, library) in
        [("clap", "Rampdrive.clap"), ("vst3", "Rampdrive.vst3/Contents/x86_64-win/Rampdrive.vst3")]
    {
        let mut command = test(library, &format!("--test plugin -- --include-ignored {format}::"));
        project::run(command.env("RAMPDRIVE_LIBRARY", on_drive_z(&bundled.join(library))))?;
    }

    let program = built.join("release/rampdrive.exe");
    let release = Release { system: "windows", processor: "x86_64", bundled, program };
    let folder = release.lay_out(project)?;
    // This builds the examples too. `build` would want another standard library, and start anew.
    project::run(&mut cargo(&format!("test {TESTED} --no-run")))?;
    let manuals = built.join("debug/examples/manuals.exe");
    project::run(wine.surround(&mut Command::new("wine")).arg(manuals).arg(on_drive_z(&folder)))?;
    release.pack(&folder)
}

fn on_drive_z(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

/// Compiles the two objects that every program starts with, which `-Zbuild-std` leaves out.
/// Returns their folder.
fn build_startup(project: &Project, cross: &Cross) -> Result<PathBuf> {
    let folder = project.folder("windows/startup")?;
    for name in ["rsbegin", "rsend"] {
        let mut rustc = cross.rustc();
        rustc.args(["--emit=obj", "-O", "-o"]).arg(folder.join(name).with_extension("o"));
        project::run(rustc.arg(format!("{STARTUP_SOURCES}/{name}.rs")))?;
    }
    Ok(folder)
}
