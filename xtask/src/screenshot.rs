//! `cargo xtask screenshot`: the real app, playing its demo loop.

use crate::project::{self, Project};
use crate::rig::{Rig, Running};
use crate::{bundle, packages};
use anyhow::{Result, ensure};

/// Each picture, its preset, and where the button of its view is.
const PICTURES: [(&str, &str, Option<&str>); 3] = [
    ("docs/images/editor.png", "Mask Loud", None),
    ("docs/images/bands.png", "Three-Band Master", Some("616 73")),
    ("docs/images/curve.png", "Gated Fuzz", Some("252 371")),
];
const DEMO_BUTTON: &str = "50 665";

pub fn run(project: &Project) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "the screenshot is taken under Xvfb, on Linux");
    packages::ensure(&[packages::BUILD, packages::WINDOW, packages::RIG, packages::SCREENSHOT])?;
    bundle::release(project, false)?;
    for (picture, preset, tab) in PICTURES {
        let rig = Rig::new()?.with_screen()?.with_sound()?;
        // Drawing in software keeps a small computer busy, which must not show as dropouts.
        let saved = "version = 1\nwindow = [1080, 640]\n[audio]\nbuffer = 2048\n[parameters]\n";
        std::fs::write(rig.folder.path().join("app.toml"), saved)?;
        let _app = Running(rig.command(project.program()).args(["--preset", preset]).spawn()?);
        let window = rig.app_window()?;
        for place in tab.into_iter().chain([DEMO_BUTTON]) {
            rig.xdotool(&format!("sleep 2 mousemove --window {window} {place} sleep 0.2 click 1"))?;
        }
        rig.xdotool("sleep 0.2 mousemove 2000 1500 sleep 3.4")?;
        project::run(rig.command("import").args(["-window", &window, "-strip", picture]))?;
        println!("Took {picture}");
    }
    Ok(())
}
