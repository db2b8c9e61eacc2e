//! A few numbers that pin a sound, so that a saved setting cannot change without a test failing.
//!
//! Each is the sum of the output with random signs, over the root of its length. The same sum of a
//! difference is about as large as that difference's RMS level, wherever in the sound it lies.

use rampdrive_dsp::{Engine, Settings};

const SUMS: u64 = 6;
/// -120 dBFS.
const TOLERANCE: f64 = 1e-6;
const FRAMES: usize = 12_000;
const BLOCK_FRAMES: usize = 500;

/// One line: the name, the latency and the sums. `later` takes over half-way through.
pub fn take(name: &str, rate: f64, first: &Settings, later: &Settings) -> String {
    let mut engine = Engine::new(rate, 2, first).unwrap();
    let mut line = format!("{name}: {}", engine.latency());
    let [mut left, mut right] = [1, 2].map(hits);
    for (index, (left, right)) in
        left.chunks_mut(BLOCK_FRAMES).zip(right.chunks_mut(BLOCK_FRAMES)).enumerate()
    {
        engine.set(if 2 * index * BLOCK_FRAMES < FRAMES { first } else { later });
        engine.process(&mut [left, right]);
    }
    for seed in 0..SUMS {
        let mut random = fastrand::Rng::with_seed(seed);
        let signed = |&sample: &f32| f64::from(if random.bool() { sample } else { -sample });
        let sum: f64 = left.iter().chain(&right).map(signed).sum();
        line += &format!(" {:.7}", sum / (2.0 * FRAMES as f64).sqrt());
    }
    line
}

/// Fails with the lines that differ from `saved`, in the form in which they would be saved.
pub fn assert_unchanged(lines: impl IntoIterator<Item = String>, saved: &str) {
    let parse = |line: &str| -> (String, Vec<f64>) {
        let (name, numbers) = line.rsplit_once(": ").unwrap();
        (name.into(), numbers.split(' ').map(|number| number.parse().unwrap()).collect())
    };
    let saved: Vec<_> = saved.lines().filter(|line| !line.starts_with('#')).map(parse).collect();
    let lines: Vec<String> = lines.into_iter().collect();
    let is_saved = |line: &str| {
        let (name, numbers) = parse(line);
        let agree = |old: &[f64]| old.iter().zip(&numbers).all(|(a, b)| (a - b).abs() < TOLERANCE);
        saved.iter().any(|(old_name, old)| *old_name == name && agree(old))
    };
    let changed: Vec<&str> = lines.iter().map(String::as_str).filter(|l| !is_saved(l)).collect();
    assert!(changed.is_empty(), "these sounds are not the saved ones:\n{}", changed.join("\n"));
    assert_eq!(lines.len(), saved.len(), "a saved sound is no longer tried");
}

/// Hits of bass and noise that pass full scale, with quiet sound between them.
fn hits(seed: u64) -> Vec<f32> {
    let (mut random, mut level) = (fastrand::Rng::with_seed(seed), 0.0);
    let sample = |frame: usize| {
        level = if frame % 2900 == 300 { 1.0 } else { 0.997 * level };
        // Plain arithmetic, since a sine from the system's library may differ in its last bit.
        let angle = ((frame * (2 + seed as usize)) % 1000) as f32 / 500.0 - 1.0;
        let bass = 4.0 * angle * (1.0 - angle.abs());
        (level + 0.05) * (0.8 * bass + 0.7 * (random.f32() - 0.5))
    };
    (0..FRAMES).map(sample).collect()
}
