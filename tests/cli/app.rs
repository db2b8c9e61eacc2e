//! The app on a real sound server with null sinks, and on a real screen.

mod devices;
mod playing;
mod window;

use crate::rig::{Rig, Running, wait_for};
use crate::support::*;
use std::io::{BufRead, BufReader, Read};
use std::process::{ChildStderr, Command, Stdio};

/// On a sine of 0.75 this is 0.75 sin x - sin^3 x / 16, which has one harmonic.
const CUBIC: &str = "--curve cubic --drive 0 --guard off";
const FUNDAMENTAL: f64 = 0.75 - 3.0 / 64.0;
const THIRD: f64 = 1.0 / 64.0;

struct App {
    process: Running,
    stderr: BufReader<ChildStderr>,
}

struct Thread {
    name: String,
    /// Of processor time, in hundredths of a second.
    ticks: u64,
    is_real_time: bool,
}

impl App {
    fn start(rig: &Rig, arguments: &str) -> Self {
        let mut command = command(rig, PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(rig.folder.path());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        Self { stderr: BufReader::new(child.stderr.take().unwrap()), process: Running(child) }
    }

    fn until_playing(mut self) -> Self {
        assert!((&mut self.stderr).lines().any(|line| line.unwrap().starts_with("Playing")));
        self
    }

    fn outcome(mut self) -> Outcome {
        let status = wait_for("the app to end", || self.process.0.try_wait().unwrap()).unwrap();
        let mut stderr = String::new();
        self.stderr.read_to_string(&mut stderr).unwrap();
        Outcome { code: status.code(), stdout: String::new(), stderr }
    }

    fn threads(&self) -> Vec<Thread> {
        let tasks = std::fs::read_dir(format!("/proc/{}/task", self.process.0.id())).unwrap();
        let stats = tasks.flat_map(|task| std::fs::read_to_string(task?.path().join("stat")));
        let read = |stat: String| {
            let (name, rest) = stat.split_once('(').unwrap().1.rsplit_once(") ").unwrap();
            // By the numbers that proc(5) gives them.
            let field =
                |number: usize| rest.split(' ').nth(number - 3).unwrap().parse::<u64>().unwrap();
            Thread { name: name.into(), ticks: field(14) + field(15), is_real_time: field(41) != 0 }
        };
        stats.map(read).collect()
    }

    fn interrupt(self) -> Outcome {
        press_ctrl_c(&self.process.0);
        self.outcome()
    }
}

/// With none of the user's own servers or dialogs in reach, and the rig's folder first on the path.
fn command(rig: &Rig, program: &str) -> Command {
    let (mut command, folder) = (rig.command(program), rig.folder.path());
    command.env("JACK_DEFAULT_SERVER", folder.file_name().unwrap());
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    command.env("PULSE_COOKIE", folder.join("cookie"));
    command
}

fn pactl(rig: &Rig, arguments: &str) -> String {
    let output = rig.command("pactl").args(arguments.split(' ')).output().unwrap();
    Outcome::from(output).succeeds().stdout.trim().into()
}

fn freeze_sound(rig: &Rig) {
    send_signal(&rig.sound_server.as_ref().unwrap().0, "STOP");
}

fn restart_sound(rig: Rig) -> Rig {
    let _ = std::fs::remove_file(rig.folder.path().join("pulse.socket"));
    rig.with_sound().unwrap()
}

/// Large buffers, since other tests keep every core busy.
fn rig_with_sound() -> Rig {
    let rig = Rig::new().unwrap().with_sound().unwrap();
    let saved = "version = 1\nwindow = [1080, 640]\n[audio]\nbuffer = 4096\n[parameters]\n";
    std::fs::write(rig.folder.path().join("app.toml"), saved).unwrap();
    std::fs::write(rig.folder.path().join("cookie"), [0; 256]).unwrap();
    rig
}

/// A tone of 1 kHz at 0.75, in mono at 44.1 kHz.
fn write_tone(rig: &Rig, seconds: usize) -> String {
    let folder = Folder::new();
    folder.write_floats("tone.wav", 1, 44_100, &sine(48_000.0 / 44.1, 0.75, 44_100 * seconds));
    let path = rig.folder.path().join("tone.wav");
    std::fs::write(&path, folder.read("tone.wav")).unwrap();
    path.display().to_string()
}

/// Records the speakers until a twentieth of a second on both sides is `expected`.
fn listen_for(rig: &Rig, what: &str, expected: impl Fn(&[f64]) -> bool) {
    let arguments =
        "-d speakers.monitor --format=float32le --rate=48000 --channels=2 --latency-msec=50";
    let mut recorder = Running(
        rig.command("parec").args(arguments.split(' ')).stdout(Stdio::piped()).spawn().unwrap(),
    );
    let mut bytes = [0; 2400 * 8];
    let hear = || {
        recorder.0.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
        let side = |side: usize| -> Vec<f64> {
            bytes.as_chunks().0[side..]
                .iter()
                .step_by(2)
                .map(|&x| f32::from_le_bytes(x).into())
                .collect()
        };
        (expected(&side(0)) && expected(&side(1))).then_some(())
    };
    wait_for(what, hear).unwrap();
}

fn is_the_cubic_tone(sound: &[f64]) -> bool {
    let level = |hz| amplitude_at(sound, hz);
    let others = [2000.0, 4000.0, 5000.0].map(level);
    db(level(1000.0) / FUNDAMENTAL).abs() < 0.1
        && db(level(3000.0) / THIRD).abs() < 0.3
        && db(peak(&others)) < -65.0
}
