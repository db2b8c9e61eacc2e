//! A folder to work in, and ways to make and read sound that are not the product's own.

use std::f64::consts::TAU;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_rampdrive");

/// What follows an input's name to have it copied as it is read.
pub const COPY: &str = "out.wav --force --bypass on --format f32";

pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn quietly(self) {
        assert_eq!(self.succeeds().stderr, "");
    }

    /// Clipped white noise rightly gets one warning, and there may be no other.
    #[track_caller]
    pub fn quietly_but_for_treble(self) {
        let stderr = self.succeeds().stderr;
        assert!(stderr.lines().all(|line| line.contains("near half the sample rate")), "{stderr}");
    }

    /// The reports that `--json` printed.
    pub fn reports(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn says(self, code: i32, words: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(
            words.iter().all(|word| self.stderr.contains(word)),
            "{words:?} not in {}",
            self.stderr
        );
        assert!(!self.stderr.contains("panicked"), "{}", self.stderr);
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with `in.wav`: 16-bit stereo noise at 48 kHz.
    pub fn with_input(frames: usize) -> Self {
        let folder = Self::new();
        let mut random = fastrand::Rng::with_seed(1);
        let data: Vec<u8> =
            (0..2 * frames).flat_map(|_| random.i16(-20_000..20_000).to_le_bytes()).collect();
        folder
            .write("in.wav", wav(&[chunk(b"fmt ", &fmt(1, 2, 48_000, 16)), chunk(b"data", &data)]));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("RAMPDRIVE_CONFIG", self.path("config")).env_remove("RUST_BACKTRACE");
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.command(PROGRAM, arguments).output().unwrap().into()
    }

    pub fn run_with_input(&self, arguments: &str, bytes: Vec<u8>) -> Output {
        let mut command = self.command(PROGRAM, arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::spawn(move || stdin.write_all(&bytes));
        child.wait_with_output().unwrap()
    }

    /// Returns what ffmpeg or ffprobe wrote.
    pub fn judge(&self, program: &str, arguments: &str) -> Output {
        let output = self.command(program, arguments).output().expect("these tests need ffmpeg");
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output
    }

    pub fn ffmpeg(&self, arguments: &str) -> Vec<u8> {
        self.judge("ffmpeg", &format!("-v error -y {arguments}")).stdout
    }

    /// A file's samples, interleaved, as ffmpeg reads them.
    pub fn samples(&self, name: &str) -> Vec<f64> {
        let bytes = self.ffmpeg(&format!("-i {name} -f f64le -"));
        bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
    }

    /// Fields of the stream, such as "codec_name,sample_rate".
    pub fn probe(&self, name: &str, fields: &str) -> String {
        let output = self.judge(
            "ffprobe",
            &format!("-v error -show_entries stream={fields} -of csv=p=0 {name}"),
        );
        String::from_utf8(output.stdout).unwrap().trim().into()
    }

    pub fn write_floats(&self, name: &str, channels: u16, rate: u32, samples: &[f64]) {
        let data: Vec<u8> =
            samples.iter().flat_map(|&sample| (sample as f32).to_le_bytes()).collect();
        self.write(
            name,
            wav(&[chunk(b"fmt ", &fmt(3, channels, rate, 32)), chunk(b"data", &data)]),
        );
    }
}

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    let mut bytes = [id, &(body.len() as u32).to_le_bytes(), body].concat();
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    bytes
}

pub fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn fmt(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame = channels * bits.div_ceil(8);
    let halves =
        [rate, rate.wrapping_mul(frame.into())].map(|word| [word as u16, (word >> 16) as u16]);
    [[tag, channels], halves[0], halves[1], [frame, bits]]
        .as_flattened()
        .iter()
        .flat_map(|x| x.to_le_bytes())
        .collect()
}

/// ffmpeg's flags for 20000 frames with a different tone in each channel.
pub fn tones(channels: usize, rate: u32) -> String {
    let waves: Vec<String> =
        (1..=channels).map(|channel| format!("0.6*sin({channel}*n/50)")).collect();
    format!("-f lavfi -i aevalsrc={}:s={rate},atrim=end_sample=20000", waves.join("|"))
}

pub fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}

/// The FLAC file with one more block, after its first.
pub fn with_flac_block(flac: &[u8], kind: u8, body: &[u8]) -> Vec<u8> {
    let header = (u32::from(kind) << 24 | body.len() as u32).to_be_bytes();
    [&flac[..42], &header, body, &flac[42..]].concat()
}

/// The AIFF file with more chunks at its end.
pub fn with_aiff_chunks(aiff: &[u8], chunks: &[(&[u8; 4], &[u8])]) -> Vec<u8> {
    let mut bytes = aiff.to_vec();
    for (id, body) in chunks {
        bytes.extend(
            [*id, &(body.len() as u32).to_be_bytes(), *body, &[0][..body.len() % 2]].concat(),
        );
    }
    let size = bytes.len() as u32 - 8;
    bytes[4..8].copy_from_slice(&size.to_be_bytes());
    bytes
}

pub fn sine(hz: f64, amplitude: f64, frames: usize) -> Vec<f64> {
    (0..frames).map(|frame| amplitude * (TAU * hz * frame as f64 / 48_000.0).sin()).collect()
}

/// The amplitude at `hz` of a signal at 48 kHz.
pub fn amplitude_at(signal: &[f64], hz: f64) -> f64 {
    let part = |wave: fn(f64) -> f64| -> f64 {
        signal
            .iter()
            .enumerate()
            .map(|(frame, x)| x * wave(TAU * hz * frame as f64 / 48_000.0))
            .sum()
    };
    2.0 * part(f64::sin).hypot(part(f64::cos)) / signal.len() as f64
}

/// Integrated loudness at 48 kHz, by the `ebur128` crate.
pub fn lufs(interleaved: &[f64], channels: u32) -> f64 {
    let mut meter = ebur128::EbuR128::new(channels, 48_000, ebur128::Mode::I).unwrap();
    meter.add_frames_f64(interleaved).unwrap();
    meter.loudness_global().unwrap()
}

/// Mono drums over a bass note, at 48 kHz, with peaks near full scale.
pub fn beat(frames: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(2);
    let hit = |(frame, bass): (usize, f64)| {
        bass + 1.2 * (random.f64() - 0.5) * (-((frame % 9000) as f64) / 1200.0).exp()
    };
    sine(73.0, 0.3, frames).into_iter().enumerate().map(hit).collect()
}

pub fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

pub fn peak(signal: &[f64]) -> f64 {
    signal.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

#[track_caller]
pub fn error_db(a: &[f64], b: &[f64]) -> f64 {
    assert!(a.len() == b.len() && !a.is_empty(), "{} and {} samples", a.len(), b.len());
    db(peak(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>()))
}

/// The files of a folder of test audio kept beside the checkout, if it is there.
pub fn shared_audio(folder: &str) -> Vec<PathBuf> {
    let Ok(entries) =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/audio").join(folder))
    else {
        eprintln!("skipped: there is no ../shared/audio/{folder}");
        return Vec::new();
    };
    entries.map(|entry| entry.unwrap().path()).collect()
}

#[cfg(unix)]
pub fn press_ctrl_c(child: &std::process::Child) {
    send_signal(child, "INT");
}

#[cfg(unix)]
pub fn send_signal(child: &std::process::Child, signal: &str) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
