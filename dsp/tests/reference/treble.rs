//! What clipping does to treble: the measurements of Detail, for tests and benchmarks.

use crate::ideal::{power, spectrum};
use ebur128::{EbuR128, Mode};
use std::f64::consts::TAU;

const LOUDER_LU: f64 = 3.0;

/// A 7 kHz tone riding on one of 60 Hz, at full scale together, for 0.4 s.
pub fn bass_and_treble(rate: f64) -> Vec<f32> {
    let tone = |hz: f64, frame: usize| (TAU * hz * frame as f64 / rate).sin();
    let both = |frame| (0.8 * tone(60.0, frame) + 0.2 * tone(7000.0, frame)) as f32;
    (0..4 * (rate as usize / 10)).map(both).collect()
}

/// In what became of that: all else from 4 to 10 kHz, over the treble tone.
pub fn sidebands_db(output: &[f32]) -> f64 {
    let bins = spectrum(&output[output.len() / 2..][..output.len() / 4]);
    let tone = bins[700].norm_sqr();
    10.0 * ((power(&bins[400..1000]) - tone) / tone).log10()
}

/// Drives `input` into `clip` until it comes out 3 LU louder, if it can. Returns the output less the
/// driven input, over the output: above 2 kHz and below.
pub fn errors_db(input: &[f32], rate: f64, clip: impl Fn(&[f32]) -> Vec<f32>) -> Option<[f64; 2]> {
    let (target, mut drive_db) = (loudness(input, rate) + LOUDER_LU, LOUDER_LU);
    for _ in 0..40 {
        let driven = scaled(input, drive_db);
        let output = clip(&driven);
        let miss = target - loudness(&output, rate);
        if miss.abs() < 0.01 {
            let error: Vec<f32> = output.iter().zip(driven).map(|(y, x)| y - x).collect();
            let (error, whole) = (spectrum(&error), power(&spectrum(&output)));
            let bin = |hz: f64| (hz / rate * input.len() as f64) as usize;
            let parts = [&error[bin(2e3)..bin(20e3)], &error[..bin(2e3)]];
            return Some(parts.map(|part| 10.0 * (power(part) / whole).log10()));
        }
        drive_db += miss;
    }
    None
}

pub fn scaled(signal: &[f32], db: f64) -> Vec<f32> {
    let gain = 10_f64.powf(db / 20.0) as f32;
    signal.iter().map(|x| x * gain).collect()
}

pub fn loudness(signal: &[f32], rate: f64) -> f64 {
    let mut meter = EbuR128::new(1, rate as u32, Mode::I).unwrap();
    meter.add_frames_f32(signal).unwrap();
    meter.loudness_global().unwrap()
}
