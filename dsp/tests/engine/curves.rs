//! The curves against their formulas, and the fixed-point format.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Curve, Front};

fn formula(curve: Curve, x: f64) -> f64 {
    match curve {
        Curve::Hard => x.clamp(-1.0, 1.0),
        Curve::Cubic if x.abs() < 1.5 => x - 4.0 * x.powi(3) / 27.0,
        Curve::Cubic => x.signum(),
        Curve::Tanh => x.tanh(),
        Curve::Algebraic => x / x.hypot(1.0),
        Curve::Tube => ((1.25 * x + 0.2_f64.atanh()).tanh() - 0.2) / 1.2,
        Curve::Fold => x.sin(),
        _ => unreachable!("a new curve needs its formula here"),
    }
}

#[test]
fn every_curve_follows_its_formula_to_120_db_and_stays_in_bounds() {
    let inputs: Vec<f32> = (-100_000..=100_000).map(|n| n as f32 * 1e-4).collect();
    for curve in CURVES {
        let mut outputs = inputs.clone();
        settings!(curve: curve).transfer(&mut outputs);
        let errors =
            inputs.iter().zip(&outputs).map(|(&x, &y)| f64::from(y) - formula(curve, x.into()));
        let worst = db(errors.fold(0.0, |worst: f64, error| worst.max(error.abs())));
        println!("{curve:?}: within {worst:.1} dB");
        assert!(worst < -120.0);
        assert!((outputs[100_001] / 1e-4 - 1.0).abs() < 1e-4, "slope 1 at zero");
        let mut extremes = [1e3, -3e4, 7e6, -4e9];
        settings!(curve: curve).transfer(&mut extremes);
        assert!(peak(&outputs).max(peak(&extremes)) < 1.0 + 2e-7);
    }
}

#[test]
fn the_knee_is_a_parabola_that_meets_both_lines() {
    let mut levels = [0.5, 0.75, 1.0, 1.5, 9.0, -1.0];
    settings!(knee_percent: 50.0).transfer(&mut levels);
    assert_eq!(levels, [0.5, 0.71875, 0.875, 1.0, 1.0, -0.875]);
}

#[test]
fn the_engine_applies_drive_bias_ceiling_and_output_to_every_curve() {
    let input = sine(1010.0, 0.5, RATE, 96_000);
    for curve in CURVES {
        let wet = |x: f64| formula(curve, x * gain(9.0) / gain(-6.0) + 0.3) * gain(-6.0 + 2.0);
        let ideal = ideal_chain(&spectrum(&input[..4800]), 64, wet);
        for arithmetic in [Arithmetic::Float, Arithmetic::Fixed] {
            let settings = settings!(
                curve: curve, arithmetic: arithmetic,
                drive_db: 9.0, bias_percent: 30.0, ceiling_db: -6.0, output_db: 2.0,
            );
            let ours = spectrum(&render(&settings, RATE, &input)[86_400..91_200]);
            // Sizes only, since the DC filter turns the phase a little.
            let errors = ours.iter().zip(&ideal[..2000]).skip(1).map(|(a, b)| a.norm() - b.norm());
            let worst = db(errors.fold(0.0, |worst: f64, error| worst.max(error.abs())) / 2400.0);
            assert!(worst < -90.0, "{curve:?} {arithmetic:?}: {worst} dB");
        }
    }
}

#[test]
fn fixed_point_rounds_to_its_bits_and_saturates_at_plus_12_dbfs() {
    let settings = settings!(
        arithmetic: Arithmetic::Fixed, bits: 4, front: Front::X1, factor: 1, drive_db: -12.0,
    );
    let output = render(&settings, RATE, &[0.2, 0.3, -1.2, 3.6, 50.0, -3.8, -50.0]);
    let expected = [0.0, 0.5, -1.0, 3.5, 3.5, -3.98107, -3.98107];
    assert!(peak_error_db(&output, &expected.map(|x| x * gain(-12.0) as f32)) < -100.0);
}
