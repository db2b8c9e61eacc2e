//! A private screen and sound server on Linux, for running the real app with no hardware.
//! The tests, `cargo xtask screenshot` and `cargo xtask windows` share it.

use anyhow::{Context, Result, ensure};
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// A process that is killed when dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Polls until there is a value. The limit only keeps a fault from hanging for ever.
pub fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> Result<T> {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return Ok(value);
        }
        ensure!(start.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

pub struct Rig {
    screen: Option<(Running, String)>,
    pub sound_server: Option<Running>,
    pub folder: TempDir,
}

impl Rig {
    /// ALSA's `default` plays into the sink `speakers`, and `line` records the sink `player`.
    pub fn new() -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let devices = "pcm.default { type pulse; device speakers }\n\
                       pcm.line { type pulse; device player.monitor; hint.description \"Line in\" }\n";
        std::fs::write(folder.path().join("asound.conf"), devices)?;
        Ok(Self { screen: None, sound_server: None, folder })
    }

    pub fn with_screen(mut self) -> Result<Self> {
        let mut command = Command::new("Xvfb");
        command.args("-displayfd 1 -screen 0 2400x1600x24 -nolisten tcp -noreset".split(' '));
        let mut server = Running(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .context("cannot run Xvfb")?,
        );
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().context("Xvfb has no output")?)
            .read_line(&mut number)?;
        self.screen = Some((server, format!(":{}", number.trim())));
        Ok(self)
    }

    pub fn with_sound(mut self) -> Result<Self> {
        let socket = self.folder.path().join("pulse.socket");
        let mut command = self.command("pulseaudio");
        command.args(
            "-n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm".split(' '),
        );
        for sink in ["speakers", "player"] {
            command.arg(format!(
                "--load=module-null-sink sink_name={sink} rate=48000 format=float32le norewinds=1"
            ));
        }
        command.arg(format!(
            "--load=module-native-protocol-unix auth-anonymous=1 socket={}",
            socket.display()
        ));
        self.sound_server =
            Some(Running(command.stderr(Stdio::null()).spawn().context("cannot run pulseaudio")?));
        wait_for("PulseAudio", || socket.exists().then_some(()))?;
        Ok(self)
    }

    pub fn display(&self) -> &str {
        self.screen.as_ref().map_or("", |(_, name)| name)
    }

    /// A command that sees this rig's screen, sound server and settings, and not the user's.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let (mut command, folder) = (Command::new(program), self.folder.path());
        command.env("DISPLAY", self.display()).env("ALSA_CONFIG_PATH", folder.join("asound.conf"));
        command.env("PULSE_SERVER", format!("unix:{}", folder.join("pulse.socket").display()));
        for name in ["HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "RAMPDRIVE_CONFIG"] {
            command.env(name, folder);
        }
        command
    }

    /// Runs xdotool with arguments that hold no spaces, and returns what it prints.
    pub fn xdotool(&self, arguments: &str) -> Result<String> {
        let output = self.command("xdotool").args(arguments.split(' ')).output()?;
        ensure!(output.status.success(), "xdotool {arguments} failed");
        Ok(String::from_utf8_lossy(&output.stdout).trim().into())
    }

    /// The id of the app's window, once it shows.
    pub fn app_window(&self) -> Result<String> {
        wait_for("the window", || self.xdotool("search --onlyvisible --name ^Rampdrive$").ok())
    }
}
