//! A Wine prefix of our own, with a screen and a sound server that need no hardware.

use crate::project;
use crate::rig::Rig;
use anyhow::Result;
use std::path::PathBuf;
use std::process::Command;

const COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// Dropping it ends the programs that still run in the prefix.
pub struct Wine {
    prefix: PathBuf,
    rig: Rig,
}

impl Wine {
    pub fn start(prefix: PathBuf) -> Result<Self> {
        let wine = Self { prefix, rig: Rig::new()?.with_screen()?.with_sound()? };
        // One left by an interrupted run has lost its screen.
        wine.end_server();
        // Debian's server begins to shut down after each program, which can cut off the next.
        project::run(wine.server().arg("--persistent=3600"))?;
        project::run(wine.surround(&mut Command::new("wine")).arg("wineboot"))?;

        let system = wine.prefix.join("drive_c/windows/system32");
        let compile = |arguments: &[&str], name: &str| {
            project::run(Command::new(COMPILER).args(arguments).arg("-o").arg(system.join(name)))
        };
        compile(&["xtask/wine/prng.c", "-shared"], "bcryptprimitives.dll")?;
        for tool in ["ffmpeg", "ffprobe"] {
            let define = format!("-DTOOL=\"{tool}\"");
            compile(&["xtask/wine/relay.c", "-municode", &define], &format!("{tool}.exe"))?;
        }
        Ok(wine)
    }

    /// Makes `command`, and whatever it starts, use this prefix, screen and sound server.
    pub fn surround<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        let rigged = self.rig.command("wine");
        // Cargo keeps its crates at home.
        for (name, value) in rigged.get_envs().filter(|&(name, _)| name != "HOME") {
            command.env(name, value.unwrap_or_default());
        }
        command.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8");
        // No offers to download .NET or a browser, and no entries in the user's menus.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=")
    }

    fn server(&self) -> Command {
        let mut command = Command::new("wineserver");
        self.surround(&mut command);
        command
    }

    /// Having none to end is no fault.
    fn end_server(&self) {
        let _ = self.server().arg("--kill").status();
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.end_server();
    }
}
