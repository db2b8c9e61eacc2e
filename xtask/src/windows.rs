//! `cargo xtask windows`: the Windows release, built on Debian and tested under Wine.
//!
//! Debian has no standard library for Windows, but it has the source of one and a compiler to match.

use crate::dist::Release;
use crate::project::{self, Project};
use crate::wine::Wine;
use crate::{bundle, packages};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

const PACKAGES: &[&str] = &[
    "rustc-web",
    "cargo-web",
    "rust-web-src",
    "gcc-mingw-w64-x86-64-win32",
    "wine",
    "wine64",
    "fonts-wine",
    "zip",
];
const TARGET: &str = "x86_64-pc-windows-gnu";
/// By their full names, since rustup's come first on the path.
const CARGO: &str = "/usr/bin/cargo";
const RUSTC: &str = "/usr/bin/rustc";
const STARTUP_SOURCES: &str = "/usr/lib/rustlib/src/rust/library/rtstartup";
const TESTED: &str = "--workspace --exclude xtask --all-features";

pub fn run(project: &Project) -> Result<()> {
    ensure!(
        cfg!(target_arch = "x86_64") && Path::new("/etc/debian_version").exists(),
        "this needs Debian on x86-64; on Windows itself, use `cargo xtask test` and `dist`"
    );
    packages::ensure(&[PACKAGES, packages::WINDOW, packages::RIG, packages::JUDGES])?;
    let cross = Cross::prepare(project)?;
    let built = cross.folder.join(TARGET);

    eprintln!("\n== the release for {TARGET}");
    project::run(&mut cross.cargo(&format!("build --release {}", bundle::PACKAGE_FLAGS)))?;
    bundle::gather(&cross.folder, &["--release".into(), format!("--target={TARGET}")], false)?;
    let bundled = cross.folder.join("bundled");

    let wine = Wine::start(project.folder("windows/wine")?)?;
    let test = |what: &str, arguments: &str| {
        eprintln!("\n== under Wine: {what}");
        let mut command = cross.cargo(&format!("test {TESTED} --no-fail-fast {arguments}"));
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
    project::run(&mut cross.cargo(&format!("test {TESTED} --no-run")))?;
    let manuals = built.join("debug/examples/manuals.exe");
    project::run(wine.surround(&mut Command::new("wine")).arg(manuals).arg(on_drive_z(&folder)))?;
    release.pack(&folder)
}

fn on_drive_z(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

/// Debian's Rust, set up to build for Windows in a folder of its own.
struct Cross {
    folder: PathBuf,
}

impl Cross {
    /// Compiles the two objects that every program starts with, which `-Zbuild-std` leaves out.
    fn prepare(project: &Project) -> Result<Self> {
        let startup = project.folder("windows/startup")?;
        for name in ["rsbegin", "rsend"] {
            let mut rustc = Command::new(RUSTC);
            rustc.env("RUSTC_BOOTSTRAP", "1").args(["--target", TARGET, "--emit=obj", "-O", "-o"]);
            rustc.arg(startup.join(name).with_extension("o"));
            project::run(rustc.arg(format!("{STARTUP_SOURCES}/{name}.rs")))?;
        }
        Ok(Self { folder: project.folder("windows")? })
    }

    fn cargo(&self, arguments: &str) -> Command {
        let (verb, rest) = arguments.split_once(' ').unwrap_or((arguments, ""));
        let arguments = format!("{verb} --locked -Zbuild-std --target {TARGET} {rest}");
        let mut command = project::cargo_at(CARGO, &arguments);
        command
            .env("RUSTC", RUSTC)
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_TARGET_DIR", &self.folder);
        command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
        // This form keeps a path with spaces whole.
        command
            .env("CARGO_ENCODED_RUSTFLAGS", format!("-L{}", self.folder.join("startup").display()));
        command
    }
}
