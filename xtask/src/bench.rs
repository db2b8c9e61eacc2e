//! `cargo xtask bench`.

use crate::packages;
use crate::project::{self, Project, cargo};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Where Debian puts JUCE. `JUCE_MODULES` names another folder.
const JUCE_MODULES: &str = "/usr/share/juce/modules";
const JUCE_FLAGS: &str = "-std=c++17 -O3 -ffast-math -w -DNDEBUG -DJUCE_GLOBAL_MODULE_SETTINGS_INCLUDED=1 \
    -DJUCE_STANDALONE_APPLICATION=1 -DJUCE_USE_CURL=0 -DJUCE_USE_FLAC=0 -DJUCE_USE_OGGVORBIS=0";

pub fn run(project: &Project) -> Result<()> {
    packages::ensure(&[packages::BUILD, packages::JUCE, packages::JUDGES])?;
    let mut bench = cargo("bench --locked --bench peers");
    let modules = PathBuf::from(std::env::var_os("JUCE_MODULES").unwrap_or(JUCE_MODULES.into()));
    if cfg!(target_os = "linux") && modules.is_dir() {
        bench.env("RAMPDRIVE_JUCE", build_juce(project, &modules)?);
    } else {
        eprintln!("JUCE is left out: it is built only on Linux, from {}", modules.display());
    }
    project::run(bench.env("RAMPDRIVE_CHART", "docs/images/peers.svg"))?;
    project::run(&mut cargo("bench --locked --bench render"))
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
