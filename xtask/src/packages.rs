//! The system packages that each task needs on Linux, by their Debian and Ubuntu names.

use crate::project::{output, run};
use anyhow::{Context, Result};
use std::process::{Command, Stdio};

/// JACK is needed only to build: the program loads its library if there is one.
pub const BUILD: &[&str] = &["pkg-config", "libasound2-dev", "libjack-jackd2-dev"];
/// Loaded when the editor opens.
pub const WINDOW: &[&str] = &[
    "libx11-6",
    "libx11-xcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
    "libegl1",
    "libgl1",
    "libgl1-mesa-dri",
];
/// A screen and sound servers that need no hardware.
pub const RIG: &[&str] =
    &["xvfb", "xdotool", "pulseaudio", "pulseaudio-utils", "libasound2-plugins", "jackd2"];
/// Independent judges: ffmpeg for files and true peak, mutagen for tags, and Python for the VST3 host.
pub const JUDGES: &[&str] = &["ffmpeg", "python3-mutagen", "python3-venv", "libatomic1"];
/// Openly licensed music, about 300 MB of it.
pub const MUSIC: &[&str] = &[
    "fretsonfire-songs-muldjord",
    "fretsonfire-songs-sectoid",
    "hyperrogue-music",
    "singularity-music",
    "sonic-pi-samples",
    "wesnoth-1.16-music",
];
pub const JUCE: &[&str] = &["g++", "juce-modules-source-data", "zlib1g-dev"];
pub const SCREENSHOT: &[&str] = &["imagemagick"];

/// Installs what is missing, after saying so. Where there is no apt, it only names the packages.
pub fn ensure(groups: &[&[&str]]) -> Result<()> {
    if !cfg!(target_os = "linux") {
        return Ok(());
    }
    let wanted = groups.concat();
    if Command::new("apt-get").arg("--version").stdout(Stdio::null()).status().is_err() {
        eprintln!(
            "This needs your system's equivalents of these Debian packages: {}",
            wanted.join(" ")
        );
        return Ok(());
    }
    let missing: Vec<&str> = wanted.into_iter().filter(|package| !is_installed(package)).collect();
    if missing.is_empty() {
        return Ok(());
    }

    eprintln!("Installing with apt-get: {}", missing.join(" "));
    let is_root = output(Command::new("id").arg("-u"))? == "0";
    let apt = || {
        let mut command = Command::new(if is_root { "env" } else { "sudo" });
        command.args([
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "-qq",
            "-o",
            "DPkg::Lock::Timeout=300",
        ]);
        command
    };
    // One broken source fails the update, yet the packages may well be there.
    if let Err(error) = run(apt().arg("update")) {
        eprintln!("warning: {error:#}");
    }
    run(apt().args(["install", "--yes", "--no-install-recommends"]).args(&missing))
        .with_context(|| format!("install these yourself, and try again: {}", missing.join(" ")))
}

fn is_installed(package: &str) -> bool {
    let query = Command::new("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status}\n", package])
        .output();
    query.is_ok_and(|query| {
        String::from_utf8_lossy(&query.stdout).lines().any(|line| line == "installed")
    })
}
