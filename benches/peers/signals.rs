//! What the contenders are timed on, and how.

use crate::clipper::Clipper;
use std::f32::consts::TAU;
use std::process::Command;
use std::time::{Duration, Instant};

/// Long enough to time, and short enough that some runs are never interrupted.
const PIECE_FRAMES: usize = 8192;
/// Long enough to outlast a busy spell on a shared machine.
const CONTEST: Duration = Duration::from_secs(30);

/// Everyone takes turns and keeps their best, so that a busy moment favours nobody.
pub fn take_turns(mut round: impl FnMut()) {
    let start = Instant::now();
    while start.elapsed() < CONTEST {
        round();
    }
}

#[derive(Clone)]
pub struct Signal(pub [Vec<f32>; 2]);

impl Signal {
    /// White noise at full scale.
    pub fn noise() -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        Self([(); 2].map(|()| (0..PIECE_FRAMES).map(|_| 2.0 * random.f32() - 1.0).collect()))
    }

    /// One bar at 48 kHz of kick, snare, hats, bass and a chord, at full scale.
    pub fn mix() -> Self {
        const BEAT: usize = 3 * PIECE_FRAMES;
        let mut random = fastrand::Rng::with_seed(2);
        let saw = |hz: f32, t: f32, most: u8| -> f32 {
            (1..=most).map(f32::from).map(|k| (TAU * hz * k * t).sin() / k).sum()
        };
        let channel = |detune: f32| {
            let (mut dull, mut last) = (0.0, 0.0);
            let sample = |frame: usize| {
                let since = |period: usize| (frame % period) as f32 / 48e3;
                let (t, beat, eighth) = (since(usize::MAX), since(BEAT), since(BEAT / 2));
                let white = 2.0 * random.f32() - 1.0;
                dull += 0.4 * (white - dull);
                let bright = white - std::mem::replace(&mut last, white);
                let kick = (TAU * (50.0 * beat + 2.0 * (1.0 - (-40.0 * beat).exp()))).sin();
                let snare = 0.7 * dull + 0.3 * (TAU * 190.0 * beat).sin();
                let drum = if (frame / BEAT).is_multiple_of(2) {
                    kick * (-12.0 * beat).exp()
                } else {
                    snare * (-18.0 * beat).exp()
                };
                let bass =
                    saw([55.0, 55.0, 73.4, 65.4][frame / BEAT], eighth, 6) * (-5.0 * eighth).exp();
                let chord: f32 =
                    [220.0, 261.6, 329.6].iter().map(|hz| saw(hz * detune, t, 12)).sum();
                drum + 0.08 * bright * (-50.0 * eighth).exp() + 0.2 * bass + 0.05 * chord
            };
            (0..4 * BEAT).map(sample).collect()
        };
        Self([0.998, 1.002].map(channel)).with_peak(1.0)
    }

    /// A recording kept beside the checkout, at 48 kHz and full scale, if it and ffmpeg are there.
    pub fn recording(name: &str) -> Option<Self> {
        let path = format!("{}/../shared/audio/music/{name}.flac", env!("CARGO_MANIFEST_DIR"));
        let raw = "-v quiet -ar 48000 -ac 2 -f f32le -".split(' ');
        let bytes = Command::new("ffmpeg").args(["-i", &path]).args(raw).output().ok()?.stdout;
        let samples = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
        let frames = bytes.len() / 8 / PIECE_FRAMES * PIECE_FRAMES;
        let channel = |index| samples.clone().skip(index).step_by(2).take(frames).collect();
        (frames > 0).then(|| Self([0, 1].map(channel)).with_peak(1.0))
    }

    pub fn with_peak(mut self, peak: f32) -> Self {
        let scale = peak / self.0.iter().flatten().fold(0.0, |most: f32, x| most.max(x.abs()));
        self.0.iter_mut().flatten().for_each(|sample| *sample *= scale);
        self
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
    pub fn run(&mut self, clipper: &mut dyn Clipper, Signal([left, right]): &Signal) {
        self.0.resize(left.len() / PIECE_FRAMES, f64::MAX);
        let pieces = left.chunks(PIECE_FRAMES).zip(right.chunks(PIECE_FRAMES));
        for (best, (left, right)) in self.0.iter_mut().zip(pieces) {
            *best = best.min(clipper.time(&mut left.to_vec(), &mut right.to_vec()));
        }
    }

    /// Nanoseconds per stereo frame.
    pub fn ns(&self) -> f64 {
        self.0.iter().sum::<f64>() * 1e9 / (self.0.len() * PIECE_FRAMES) as f64
    }
}
