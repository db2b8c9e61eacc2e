//! Here `crate` is portable code, and `rampdrive_dsp` is the same source with vector instructions.

use rampdrive_dsp::internals::{instruction_sets, use_instruction_set};

/// An engine of `$library` in one of 40 settings, which between them enter every vector loop.
macro_rules! engine {
    ($library:ident, $case:expr) => {{
        use $library::{Arithmetic::*, Curve::*, Engine, Front::*, Guard, Phase::*, Settings};
        let (index, mut s) = ($case / 4, Settings::default());
        s.curve = [Hard, Hard, Cubic, Tanh, Algebraic, Tube, Fold][index % 7];
        (s.arithmetic, s.phase, s.front, s.factor) = [
            (Float, Linear, X16, 5),
            (Float, Linear, X8, 33),
            (Fixed, Linear, X2, 11),
            (Float, Minimum, X8, 9),
        ][$case % 4];
        (s.knee_percent, s.guard) = ((index % 7) as f32 * 10.0, Guard::True);
        (s.mix_percent, s.detail_percent) = (90.0, 50.0);
        s.bands = if index == 1 || index == 4 { 3 } else { 1 };
        s.mask = index == 9;
        s.drawn = index == 7 || index == 8;
        let many = (-7..=9).map(|n| [n as f32 / 4.0, (n * (9 - n) % 7) as f32 / 30.0]);
        s.points = match index {
            7 => $library::Points::new(&many.collect::<Vec<_>>()).unwrap(),
            _ => "0.3:0.4,0.8:0.7,1.6:0.9".parse().unwrap(),
        };
        s.tilt_db = if index == 4 { 6.0 } else { 0.0 };
        Engine::new(48_000.0, 1, &s).unwrap()
    }};
}

#[test]
fn every_instruction_set_matches_the_portable_code() {
    let sweep: Vec<f32> = (0..3000).map(|n| (n as f32 * n as f32 * 4e-4).sin()).collect();
    for case in 0..40 {
        let mut portable = sweep.clone();
        engine!(crate, case).process(&mut [&mut portable]);
        for isa in instruction_sets() {
            let (mut engine, mut output) = (engine!(rampdrive_dsp, case), sweep.clone());
            use_instruction_set(&mut engine, isa);
            engine.process(&mut [&mut output]);
            let errors = output.iter().zip(&portable).map(|(a, b)| (a - b).powi(2));
            let error_db = 10.0 * (errors.sum::<f32>() / sweep.len() as f32).log10();
            // Mask, in the last four, has another FFT there, and its rounds magnify the rounding.
            assert!(
                error_db < if case < 36 { -120.0 } else { -100.0 },
                "{isa}, case {case}: {error_db} dB"
            );
        }
    }
}
