//! `cargo xtask screenshot`: the real app, playing its demo loop.

#[path = "../../tests/rig/mod.rs"]
mod rig;

use crate::project::{self, Project};
use crate::{bundle, packages};
use anyhow::{Result, ensure};
use rig::{Rig, Running};

const PICTURE: &str = "docs/images/editor.png";
const DEMO_BUTTON: &str = "50 665";

pub fn run(project: &Project) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the screenshot is taken under Xvfb, on Linux");
    packages::ensure(&[packages::BUILD, packages::WINDOW, packages::RIG, packages::SCREENSHOT])?;
    bundle::release(project, false)?;
    let rig = Rig::new()?.with_screen()?.with_sound()?;
    let _app = Running(rig.command(project.program()).args(["--preset", "Drum Bus"]).spawn()?);
    let window = rig.app_window()?;
    rig.xdotool(&format!("sleep 2 mousemove --window {window} {DEMO_BUTTON} sleep 0.2 click 1"))?;
    rig.xdotool("sleep 0.2 mousemove 2000 1500 sleep 3.1")?;
    project::run(rig.command("import").args(["-window", &window, "-strip", PICTURE]))?;
    println!("Took {PICTURE}");
    Ok(())
}
