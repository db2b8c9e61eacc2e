//! Below clipping: flatness and latency.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Engine, Front, Guard, Phase};
use std::f64::consts::TAU;

const RATES: [f64; 7] = [8e3, 32e3, 44_100.0, 48e3, 88_200.0, 192e3, 384e3];

#[test]
fn the_passband_is_flat() {
    for front in &FRONTS[1..] {
        let mut worst: f64 = 0.0;
        for rate in RATES {
            for factor in [1, 2, 3, 8, 64] {
                for phase in PHASES {
                    let settings = settings!(front: *front, factor: factor, phase: phase);
                    worst = worst.max(ripple_db(&settings, rate));
                }
            }
        }
        println!("ripple {front:?}: {worst:.5} dB");
        assert!(worst < if *front == Front::X2 { 0.1 } else { 0.01 });
    }
}

#[test]
fn the_latency_is_one_whole_number_per_rate() {
    for rate in RATES {
        let latency = Engine::new(rate, 1, &plain()).unwrap().latency();
        let mut worst: f64 = 0.0;
        for front in FRONTS {
            for (factor, arithmetic, guard) in [
                (1, Arithmetic::Float, Guard::Off),
                (7, Arithmetic::Fixed, Guard::Sample),
                (8, Arithmetic::Float, Guard::True),
                (64, Arithmetic::Fixed, Guard::Off),
            ] {
                let settings =
                    settings!(front: front, factor: factor, arithmetic: arithmetic, guard: guard);
                assert_eq!(Engine::new(rate, 2, &settings).unwrap().latency(), latency);
                for (bin, gain) in response(&settings, rate).iter().enumerate().skip(50) {
                    worst = worst.max(gain.arg().abs() / (TAU * 10.0 * bin as f64 / rate));
                }
            }
        }
        println!("latency at {rate} Hz: {latency}, true to {worst:.6} sample");
        assert!(worst < 0.001);
        assert!(rate < 44_100.0 || latency as f64 / rate <= 0.004);
    }
}

#[test]
fn minimum_phase_takes_at_most_ten_samples() {
    for front in FRONTS {
        let settings = settings!(phase: Phase::Minimum, front: front, guard: Guard::True);
        assert!(Engine::new(RATE, 2, &settings).unwrap().latency() <= 10);
        let error = response(&settings, RATE)[20].arg() / (TAU * 200.0 / RATE);
        assert!(error.abs() < 0.01, "{front:?}: {error} samples at 200 Hz");
    }
    let latency = |rate| Engine::new(rate, 1, &settings!(phase: Phase::Minimum)).unwrap().latency();
    println!("minimum-phase latency at {RATES:?}: {:?}", RATES.map(latency));
}

#[test]
fn front_1_is_the_bare_pair_of_triangles() {
    let gain = response(&settings!(front: Front::X1, factor: 8), RATE)[2000].norm();
    // Sampled at the input rate, the two triangles are the taps a, 1 - 2a, a.
    let a = (1.0 - 1.0 / 64.0) / 6.0;
    assert!((gain - (1.0 - 2.0 * a + 2.0 * a * (TAU * 20e3 / RATE).cos())).abs() < 1e-5);
}
