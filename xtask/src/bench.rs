//! `cargo xtask bench`.

use crate::project::{self, Project, cargo};
use crate::{packages, python};
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Where Debian puts JUCE. `JUCE_MODULES` names another folder.
const JUCE_MODULES: &str = "/usr/share/juce/modules";
const JUCE_FLAGS: &str = "-std=c++17 -O3 -ffast-math -w -DNDEBUG -DJUCE_GLOBAL_MODULE_SETTINGS_INCLUDED=1 \
    -DJUCE_STANDALONE_APPLICATION=1 -DJUCE_USE_CURL=0 -DJUCE_USE_FLAC=0 -DJUCE_USE_OGGVORBIS=0";

#[derive(clap::Args)]
pub struct Args {
    /// Runs only this part
    #[arg(value_parser = ["peers", "presets", "options", "sound", "editor", "renderer"])]
    part: Option<String>,
}

pub fn run(project: &Project, args: &Args) -> Result<()> {
    let runs = |part: &str| args.part.as_deref().is_none_or(|chosen| chosen == part);
    packages::ensure(&[packages::BUILD, packages::JUDGES])?;
    let mut bench = cargo("bench --locked --bench peers --");
    if runs("peers") || runs("presets") {
        bench.env("RAMPDRIVE_MUSIC", decode_music(project)?);
    }
    if runs("peers") {
        packages::ensure(&[packages::JUCE])?;
        let modules =
            PathBuf::from(std::env::var_os("JUCE_MODULES").unwrap_or(JUCE_MODULES.into()));
        if cfg!(target_os = "linux") && modules.is_dir() {
            bench.env("RAMPDRIVE_JUCE", build_juce(project, &modules)?);
        } else {
            eprintln!("JUCE is left out: it is built only on Linux, from {}", modules.display());
        }
    }
    if args.part.as_deref() != Some("renderer") {
        project::run(bench.args(&args.part).env("RAMPDRIVE_CHART", "docs/images/peers.svg"))?;
    }
    if runs("renderer") {
        project::run(&mut cargo("bench --locked --bench render"))?;
    }
    Ok(())
}

/// The excerpts of `cargo xtask damage`, one after the other. `RAMPDRIVE_MUSIC` names other music.
fn decode_music(project: &Project) -> Result<PathBuf> {
    if let Some(own) = std::env::var_os("RAMPDRIVE_MUSIC") {
        return Ok(own.into());
    }
    ensure!(
        cfg!(target_os = "linux"),
        "the music comes from Debian's packages; set RAMPDRIVE_MUSIC to a raw file of your own: \
         stereo f32 at 48 kHz, with its peaks at full scale"
    );
    packages::ensure(&[packages::MUSIC])?;
    let music = project.folder("damage")?.join("excerpts.f32");
    let mut python = python::with_packages(project, "damage", "benches/damage/requirements.txt")?;
    project::run(python.arg("benches/damage/excerpts.py").arg(&music))?;
    Ok(music)
}

fn build_juce(project: &Project, modules: &Path) -> Result<PathBuf> {
    let folder = project.folder("juce")?;
    let compiler = || {
        let mut command = Command::new("g++");
        command.args(JUCE_FLAGS.split(' ')).arg("-I").arg(modules);
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            command.args(["-mavx2", "-mfma"]);
        }
        command
    };
    let mut objects = Vec::new();
    for module in ["juce_core", "juce_audio_basics", "juce_audio_formats", "juce_dsp"] {
        let object = folder.join(module).with_extension("o");
        if !object.exists() {
            eprintln!("Compiling {module}");
            let source = modules.join(module).join(module).with_extension("cpp");
            project::run(compiler().arg("-c").arg(source).arg("-o").arg(&object))?;
        }
        objects.push(object);
    }
    let program = folder.join("juce-clipper");
    project::run(
        compiler()
            .arg("benches/peers/juce.cpp")
            .args(objects)
            .args(["-lpthread", "-ldl", "-lz", "-o"])
            .arg(&program),
    )?;
    Ok(program)
}
