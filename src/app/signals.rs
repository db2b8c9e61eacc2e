//! Built-in sounds, each a function of time, so that they play at any rate.

use std::f64::consts::TAU;

const SWEEP_HZ: [f64; 2] = [100.0, 16_000.0];
/// -9 dBFS: a steady sine at full scale would startle.
const SINE_LEVEL: f64 = 0.35;

#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    Loop,
    Tone,
    Sweep,
}

impl Signal {
    pub fn seconds(self) -> f64 {
        if self == Self::Sweep { 8.0 } else { 4.0 }
    }

    pub fn at(self, time: f64) -> f32 {
        let sample = match self {
            Self::Loop => groove(time),
            Self::Tone => SINE_LEVEL * (TAU * 440.0 * time).sin(),
            Self::Sweep => {
                let growth = (SWEEP_HZ[1] / SWEEP_HZ[0]).ln() / self.seconds();
                let fade = (20.0 * time.min(self.seconds() - time)).min(1.0);
                SINE_LEVEL * fade * (TAU * SWEEP_HZ[0] * (growth * time).exp_m1() / growth).sin()
            }
        };
        sample as f32
    }
}

/// Two bars of drums, bass and a bell at 120 beats a minute.
fn groove(time: f64) -> f64 {
    const STEP_SECONDS: f64 = 0.125;
    // The time since a part last struck, and the digit that it struck on.
    let part = |pattern: &str| {
        let played = &pattern.as_bytes()[..=(time / STEP_SECONDS) as usize % pattern.len()];
        let step = played.iter().rposition(u8::is_ascii_digit);
        step.map_or((1e3, 0.0), |step| {
            (time - step as f64 * STEP_SECONDS, f64::from(played[step] - b'0'))
        })
    };
    let decay = |age: f64, speed: f64| (age * 2e3).min(1.0) * (-speed * age).exp();
    let sine = |hz: f64, age: f64| (TAU * hz * age).sin();
    let semitones = |count: f64| (count / 12.0).exp2();
    let noise = 2.0 * fastrand::Rng::with_seed(time.to_bits()).f64() - 1.0;

    let (age, accent) = part("9.....6.9.......9.....6...8..5..");
    let kick =
        accent / 9.0 * decay(age, 14.0) * (TAU * (50.0 * age - 3.0 * (-40.0 * age).exp_m1())).sin();
    let (age, accent) = part("....9.......9..3....9.......9.46");
    let snare =
        accent / 9.0 * (0.6 * decay(age, 22.0) * noise + 0.5 * decay(age, 30.0) * sine(190.0, age));
    let (age, accent) = part("5.9.5.935.9.5.9.5.9.5.935.9.5.95");
    let hat = accent / 9.0 * decay(age, 70.0) * noise;
    let (age, note) = part("0..0..3.0..7..5.0..0..3.5..3..2.");
    let bass = decay(age, 9.0) * sine(55.0 * semitones(note), age);
    let (age, note) = part("..7.......3.......5.......0.....");
    let bell = decay(age, 6.0) * sine(1760.0 * semitones(note), age);
    0.62 * kick + 0.6 * snare + 0.12 * hat + 0.25 * bass + 0.08 * bell
}
