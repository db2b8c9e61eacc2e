//! The app on a real sound server with null sinks, and on a real screen.

use crate::rig::{Rig, Running, wait_for};
use crate::support::*;
use std::io::{BufRead, BufReader, Read};
use std::process::{ChildStderr, Stdio};

/// On a sine of 0.75 this is 0.75 sin x - sin^3 x / 16, which has one harmonic.
const CUBIC: &str = "--curve cubic --drive 0 --guard off";
const FUNDAMENTAL: f64 = 0.75 - 3.0 / 64.0;
const THIRD: f64 = 1.0 / 64.0;

struct App {
    process: Running,
    stderr: BufReader<ChildStderr>,
}

impl App {
    fn start(rig: &Rig, arguments: &str) -> Self {
        let mut command = rig.command(PROGRAM);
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

    fn interrupt(self) -> Outcome {
        press_ctrl_c(&self.process.0);
        self.outcome()
    }
}

/// Large buffers, since other tests keep every core busy.
fn rig_with_sound() -> Rig {
    let rig = Rig::new().unwrap().with_sound().unwrap();
    let saved = "version = 1\nwindow = [1080, 640]\n[audio]\nbuffer = 4096\n[parameters]\n";
    std::fs::write(rig.folder.path().join("app.toml"), saved).unwrap();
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

#[test]
fn a_live_tone_comes_out_with_its_harmonics_and_ctrl_c_ends_it() {
    let rig = rig_with_sound();
    let _player = Running(
        rig.command("paplay").args(["-d", "player", &write_tone(&rig, 60)]).spawn().unwrap(),
    );
    let app = App::start(&rig, &format!("--no-window --input line {CUBIC}")).until_playing();
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);
    app.interrupt().says(0, &["DSP load", "dropouts"]);
}

#[test]
fn a_file_plays_at_its_own_pitch_to_its_end() {
    let rig = rig_with_sound();
    write_tone(&rig, 5);
    let app = App::start(&rig, &format!("tone.wav --no-window --device default {CUBIC}"));
    listen_for(&rig, "the saturated tone", is_the_cubic_tone);
    app.outcome().says(0, &["dropouts"]);
}

#[test]
fn the_server_going_away_gives_the_message() {
    let mut rig = rig_with_sound();
    let app = App::start(&rig, "--no-window --input line").until_playing();
    rig.sound_server = None;
    app.outcome().says(1, &["lost the audio", "has gone away"]);
    App::start(&rig, "--no-window --input line")
        .outcome()
        .says(1, &["cannot open the audio output"]);
}

#[test]
fn devices_are_listed_and_a_wrong_name_is_refused() {
    let rig = rig_with_sound();
    let listing =
        Outcome::from(rig.command(PROGRAM).arg("devices").output().unwrap()).succeeds().stdout;
    assert!(listing.split_once("Inputs").unwrap().1.contains("\n  line    (Line in)"), "{listing}");
    App::start(&rig, "--no-window --input nothing").outcome().says(1, &["\"nothing\""]);
}

#[test]
fn with_no_display_it_says_what_to_do() {
    App::start(&Rig::new().unwrap(), "")
        .outcome()
        .says(1, &["no display", "--no-window", "render"]);
}

#[test]
fn one_click_makes_sound_and_the_window_outlives_its_device_and_remembers() {
    let mut rig = rig_with_sound().with_screen().unwrap();
    let mut app = App::start(&rig, "--drive 3");
    let window = rig.app_window().unwrap();
    listen_for(&rig, "silence", |sound| peak(sound) == 0.0);
    let click = |rig: &Rig, at: &str| {
        rig.xdotool(&format!("mousemove --window {window} {at} sleep 0.3 click 1")).unwrap()
    };
    let saved = |rig: &Rig| std::fs::read_to_string(rig.folder.path().join("app.toml")).unwrap();
    // The first save shows that frames are being drawn.
    wait_for("the flag to be saved", || saved(&rig).contains("drive = 3.0").then_some(())).unwrap();
    click(&rig, "120 665");
    listen_for(&rig, "the built-in tone", |sound| amplitude_at(sound, 440.0) > 0.3);

    rig.sound_server = None;
    std::thread::sleep(std::time::Duration::from_secs(6));
    assert!(app.process.0.try_wait().unwrap().is_none());
    click(&rig, "65 258");
    wait_for("the click to be saved", || saved(&rig).contains("curve = \"hard\"").then_some(()))
        .unwrap();
    let outcome = app.interrupt().succeeds();
    assert!(!outcome.stderr.contains("interrupted"), "the window should close by itself");
}
