//! Builds for another system with Debian's Rust.
//!
//! Debian has no standard library for other systems, but it has the source of one and a compiler
//! to match.

use crate::project::{self, Project};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PACKAGES: &[&str] = &["rustc-web", "cargo-web", "rust-web-src"];
/// By their full names, since rustup's come first on the path.
const CARGO: &str = "/usr/bin/cargo";
const RUSTC: &str = "/usr/bin/rustc";

pub struct Cross {
    target: &'static str,
    /// Everything is built here, apart from what the usual compiler builds.
    pub folder: PathBuf,
}

impl Cross {
    pub fn new(project: &Project, folder: &str, target: &'static str) -> Result<Self> {
        ensure!(
            cfg!(target_arch = "x86_64") && Path::new("/etc/debian_version").exists(),
            "this needs Debian on x86-64; on {target} itself, use `cargo xtask test` and `dist`"
        );
        Ok(Self { target, folder: project.folder(folder)? })
    }

    pub fn rustc(&self) -> Command {
        let mut command = Command::new(RUSTC);
        command.env("RUSTC_BOOTSTRAP", "1").args(["--target", self.target]);
        command
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        let (verb, rest) = arguments.split_once(' ').unwrap_or((arguments, ""));
        let arguments = format!("{verb} --locked -Zbuild-std --target {} {rest}", self.target);
        let mut command = project::cargo_at(CARGO, &arguments);
        command
            .env("RUSTC", RUSTC)
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_TARGET_DIR", &self.folder);
        command
    }
}
