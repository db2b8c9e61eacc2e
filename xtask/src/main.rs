//! Rampdrive's project commands: `cargo xtask --help`.

mod arm;
mod bench;
mod bundle;
mod cross;
mod damage;
mod demo;
mod dist;
mod install;
mod licences;
mod macos;
mod packages;
mod project;
mod python;
#[path = "../../tests/rig/mod.rs"]
mod rig;
mod screenshot;
mod test;
mod windows;
mod wine;

use anyhow::Result;
use clap::Parser;
use project::Project;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Rampdrive's project commands")]
enum Task {
    /// Bundles the plugins, renders a sweep with and without oversampling, and opens the app
    Demo,
    /// Runs rustfmt, clippy and every test
    Test,
    /// Builds the CLAP and the VST3 into target/bundled
    Bundle(bundle::Args),
    /// Bundles the plugins and copies them to your plugin folders
    Install,
    /// Removes the plugins from your plugin folders. Presets stay
    Uninstall,
    /// Makes an archive of plugins, app, manuals and licences in target/dist
    Dist {
        /// On macOS, builds for both Intel and Apple processors
        #[arg(long)]
        universal: bool,
    },
    /// On Debian, builds the archive for Windows and tests it under Wine
    Windows,
    /// On Debian, runs the DSP's tests on an emulated ARM processor, and type-checks the macOS build
    Arm(arm::Args),
    /// Measures cost and aliasing beside other oversamplers, and draws docs/images/peers.svg
    Bench(bench::Args),
    /// Measures audible damage beside other clippers, and draws docs/images/damage.svg
    Damage,
    /// Reproduces Rick Lyons' article, and draws its charts in docs/images
    Article,
    /// Takes the pictures of the editor in docs/images from the running app, on Linux
    Screenshot,
}

fn main() -> Result<()> {
    let (task, project) = (Task::parse(), Project::enter()?);
    match task {
        Task::Demo => demo::run(&project),
        Task::Test => test::run(&project),
        Task::Bundle(args) => bundle::run(&project, &args),
        Task::Install => install::install(&project),
        Task::Uninstall => install::uninstall(),
        Task::Dist { universal } => dist::run(&project, universal),
        Task::Windows => windows::run(&project),
        Task::Arm(args) => arm::run(&project, &args),
        Task::Bench(args) => bench::run(&project, &args),
        Task::Damage => damage::run(&project),
        Task::Article => packages::ensure(&[packages::BUILD])
            .and_then(|()| project::run_example("article", "docs/images".as_ref())),
        Task::Screenshot => screenshot::run(&project),
    }
}
