//! Oversamples a curve of your own: `cargo run -p rampdrive-dsp --example own_curve`.

use rampdrive_dsp::{Error, Front, Oversampler, Phase};
use std::f64::consts::TAU;

const RATE: f64 = 48_000.0;
const TONE_HZ: f64 = 11_000.0;
/// Where the fifth harmonic lands if nothing is done about it.
const ALIAS_HZ: f64 = 5.0 * TONE_HZ - RATE;

fn my_curve(x: f32) -> f32 {
    4.0 * x / (1.0 + (4.0 * x).abs())
}

fn main() -> Result<(), Error> {
    let tone: Vec<f32> =
        (0..9600).map(|n| (TAU * TONE_HZ * f64::from(n) / RATE).sin() as f32).collect();
    let plain: Vec<f32> = tone.iter().copied().map(my_curve).collect();

    let mut oversampler = Oversampler::new(RATE, Front::X8, 8, Phase::Linear)?;
    let mut oversampled = tone;
    for block in oversampled.chunks_mut(256) {
        oversampler.process(block, my_curve);
    }

    println!("The alias of an {TONE_HZ} Hz tone at {ALIAS_HZ} Hz:");
    println!("  {:6.1} dBFS with no oversampling", level_db(&plain[4800..], ALIAS_HZ));
    println!("  {:6.1} dBFS at 8 x 8", level_db(&oversampled[4800..], ALIAS_HZ));
    Ok(())
}

/// One bin of a Fourier transform.
fn level_db(signal: &[f32], hz: f64) -> f64 {
    let part = |wave: fn(f64) -> f64| -> f64 {
        (0..).zip(signal).map(|(n, &x)| f64::from(x) * wave(TAU * hz * f64::from(n) / RATE)).sum()
    };
    20.0 * (2.0 * part(f64::sin).hypot(part(f64::cos)) / signal.len() as f64).log10()
}
