//! What the contenders are timed on, and how.

use crate::clipper::Clipper;
use anyhow::{Context, Result};
use std::process::Command;
use std::time::{Duration, Instant};

/// Long enough to time, and short enough that some runs are never interrupted.
const PIECE_FRAMES: usize = 8192;
/// Long enough to outlast a busy spell on a shared machine.
const CONTEST: Duration = Duration::from_secs(30);
const LEAST_ROUNDS: usize = 4;
/// The mixes are driven this many dB over the ceiling.
pub const OVERS_DB: [f32; 3] = [3.0, 6.0, 9.0];

/// Everyone takes turns and keeps their best, so that a busy moment favours nobody.
pub fn take_turns(mut round: impl FnMut()) {
    let start = Instant::now();
    (0..)
        .take_while(|&done| done < LEAST_ROUNDS || start.elapsed() < CONTEST)
        .for_each(|_| round());
}

#[derive(Clone)]
pub struct Signal(pub [Vec<f32>; 2]);

impl Signal {
    /// White noise at full scale.
    pub fn noise() -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        Self([(); 2].map(|()| (0..PIECE_FRAMES).map(|_| 2.0 * random.f32() - 1.0).collect()))
    }

    /// The mixes in the file that `RAMPDRIVE_MUSIC` names, each with its peaks at full scale.
    pub fn mixes() -> Result<Self> {
        let path = std::env::var_os("RAMPDRIVE_MUSIC")
            .context("run `cargo xtask bench`, which decodes the music")?;
        Self::interleaved(&std::fs::read(path)?).context("the music is too short")
    }

    /// A recording kept beside the checkout, at 48 kHz and full scale, if it and ffmpeg are there.
    pub fn recording(name: &str) -> Option<Self> {
        let path = format!("{}/../shared/audio/music/{name}.flac", env!("CARGO_MANIFEST_DIR"));
        let raw = "-v quiet -ar 48000 -ac 2 -f f32le -".split(' ');
        let bytes = Command::new("ffmpeg").args(["-i", &path]).args(raw).output().ok()?.stdout;
        let sound = Self::interleaved(&bytes)?;
        Some(sound.times(sound.peak().recip()))
    }

    fn interleaved(bytes: &[u8]) -> Option<Self> {
        let samples = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
        let frames = bytes.len() / 8 / PIECE_FRAMES * PIECE_FRAMES;
        let channel = |index| samples.clone().skip(index).step_by(2).take(frames).collect();
        (frames > 0).then(|| Self([0, 1].map(channel)))
    }

    fn peak(&self) -> f32 {
        self.0.iter().flatten().fold(0.0, |most, sample| most.max(sample.abs()))
    }

    pub fn times(&self, gain: f32) -> Self {
        Self(self.0.each_ref().map(|channel| channel.iter().map(|sample| sample * gain).collect()))
    }

    /// The share of runs of 16 samples that go beyond `level`.
    pub fn share_above(&self, level: f32) -> f64 {
        let runs = self.0.iter().flat_map(|channel| channel.chunks(16));
        let above = runs.clone().filter(|run| run.iter().any(|x| x.abs() > level));
        above.count() as f64 / runs.count() as f64
    }
}

/// The best time so far for each piece of one signal.
#[derive(Clone, Default)]
pub struct Stopwatch(Vec<f64>);

impl Stopwatch {
    /// Times `clipper` on a signal times `gain`.
    pub fn run(&mut self, clipper: &mut dyn Clipper, Signal([left, right]): &Signal, gain: f32) {
        self.0.resize(left.len() / PIECE_FRAMES, f64::MAX);
        let pieces = left.chunks(PIECE_FRAMES).zip(right.chunks(PIECE_FRAMES));
        for (best, (left, right)) in self.0.iter_mut().zip(pieces) {
            let [mut left, mut right] =
                [left, right].map(|piece| Vec::from_iter(piece.iter().map(|x| x * gain)));
            *best = best.min(clipper.time(&mut left, &mut right));
        }
    }

    /// Nanoseconds per stereo frame, or NaN if it has not run.
    pub fn ns(&self) -> f64 {
        self.0.iter().sum::<f64>() * 1e9 / (self.0.len() * PIECE_FRAMES) as f64
    }
}
