//! Where things are, and how programs are run.

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Project {
    pub target: PathBuf,
}

impl Project {
    /// Makes this checkout the working directory. The bundler would pick the outermost one.
    pub fn enter() -> Result<Self> {
        let xtask = std::env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        std::env::set_current_dir(Path::new(&xtask).join(".."))?;
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        Ok(Self { target: metadata.target_directory.into() })
    }

    pub fn bundled(&self) -> PathBuf {
        self.target.join("bundled")
    }

    /// The `rampdrive` command of a release build.
    pub fn program(&self) -> PathBuf {
        self.program_of("release")
    }

    pub fn program_of(&self, profile: &str) -> PathBuf {
        self.target.join(profile).join("rampdrive").with_extension(std::env::consts::EXE_EXTENSION)
    }

    /// A folder under `target`, made if need be.
    pub fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.target.join(name);
        std::fs::create_dir_all(&folder)?;
        Ok(folder)
    }
}

/// Cargo, with arguments that hold no spaces.
pub fn cargo(arguments: &str) -> Command {
    cargo_at(std::env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub fn cargo_at(program: impl AsRef<OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split(' '));
    // What `cargo run` set for this program would make build scripts run again.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {}", describe(command)))?;
    ensure!(status.success(), "`{}` failed: {status}", describe(command));
    Ok(())
}

/// Runs `command` for what it prints.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {}", describe(command)))?;
    ensure!(output.status.success(), "`{}` failed: {}", describe(command), output.status);
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

pub fn run_example(name: &str, folder: &Path) -> Result<()> {
    run(cargo(&format!("run --locked --features internals --example {name}")).arg(folder))
}

fn describe(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}
