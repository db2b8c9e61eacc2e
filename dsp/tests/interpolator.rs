//! One contract over every form of the interpolator.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rampdrive_dsp::Error;
use rampdrive_dsp::interpolator::comparison::{ScaleFirst, TriangularFir, TwoPoint};
use rampdrive_dsp::interpolator::{FixedInterpolator, FloatInterpolator, Interpolate, Widths};

fn run<T: Copy + Default>(form: &mut dyn Interpolate<Sample = T>, input: &[T]) -> Vec<T> {
    let mut output = vec![T::default(); input.len() * form.factor()];
    assert_eq!(form.process(input, &mut output), input.len());
    output
}

/// L times the line through the inputs, in exact arithmetic.
fn line_times_l(input: &[i64], factor: u32) -> Vec<i64> {
    let factor = i64::from(factor);
    let starts = [0].iter().chain(input);
    let segment = |(&a, &b): (&i64, &i64)| (1..=factor).map(move |j| a * (factor - j) + b * j);
    starts.zip(input).flat_map(segment).collect()
}

fn float_forms(factor: u32, memory: &mut [f64]) -> [Box<dyn Interpolate<Sample = f64> + '_>; 3] {
    [
        Box::new(FloatInterpolator::new(factor).unwrap()),
        Box::new(TwoPoint::new(factor).unwrap()),
        Box::new(TriangularFir::new(factor, memory).unwrap()),
    ]
}

fn assert_splits_change_nothing<T>(form: &mut dyn Interpolate<Sample = T>, input: &[T], at: usize)
where
    T: Copy + Default + PartialEq + std::fmt::Debug,
{
    let whole = run(form, input);
    form.reset();
    let (head, tail) = input.split_at(at.min(input.len()));
    assert_eq!([run(form, head), run(form, &[]), run(form, tail)].concat(), whole);
}

#[test]
fn the_worked_example() {
    let thirds = [1, 2, 3, -1, -5, -9, -6, -3, 0];
    for mut form in float_forms(3, &mut [0.0; 9]) {
        assert_eq!(form.delay(), 2);
        for (y, third) in run(&mut *form, &[1.0, -3.0, 0.0]).iter().zip(thirds) {
            assert!((y - f64::from(third) / 3.0).abs() < 1e-15);
        }
    }
    let mut unscaled = FloatInterpolator::with_gain_of_l(3).unwrap();
    assert_eq!(run(&mut unscaled, &[1.0, -3.0, 0.0]), thirds.map(f64::from));
    assert_eq!(run(&mut FixedInterpolator::new(3, 8).unwrap(), &[3, -9, 0]), thirds);
}

fn samples_of_some_width() -> impl Strategy<Value = (u32, Vec<i64>)> {
    (4..=32_u32).prop_flat_map(|bits| {
        let limit = 1_i64 << (bits - 1);
        (Just(bits), prop::collection::vec(-limit..limit, 1..40))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_forms_agree(factor in 1..80_u32, (bits, input) in samples_of_some_width()) {
        let exact = line_times_l(&input, factor);
        let full_scale = 2_f64.powi(bits as i32 - 1);
        let worst = |output: Vec<f64>| {
            let errors = output.iter().zip(&exact).map(|(y, &e)| y - e as f64 / f64::from(factor));
            errors.fold(0.0, |worst: f64, error| worst.max(error.abs()))
        };
        let doubles: Vec<f64> = input.iter().map(|&x| x as f64).collect();
        for mut form in float_forms(factor, &mut [0.0; 240]) {
            prop_assert!(worst(run(&mut *form, &doubles)) < 1e-14 * full_scale);
        }
        let singles: Vec<f32> = input.iter().map(|&x| x as f32).collect();
        let output = run(&mut FloatInterpolator::new(factor).unwrap(), &singles);
        prop_assert!(worst(output.into_iter().map(f64::from).collect()) < 2e-6 * full_scale);
        let output = run(&mut FixedInterpolator::new(factor, bits).unwrap(), &input);
        prop_assert!(worst(output.into_iter().map(|y| y as f64).collect()) < 1.0);

        let output = run(&mut FloatInterpolator::with_gain_of_l(factor).unwrap(), &doubles);
        prop_assert_eq!(&output.into_iter().map(|y| y as i64).collect::<Vec<_>>(), &exact);
        let output = run(&mut FixedInterpolator::with_gain_of_l(factor, bits).unwrap(), &input);
        prop_assert_eq!(output, exact);
    }

    #[test]
    fn inputs_reappear_exactly(factor in 1..300_u32, (bits, input) in samples_of_some_width()) {
        let (delay, step) = (factor as usize - 1, factor as usize);
        let output = run(&mut FixedInterpolator::new(factor, bits).unwrap(), &input);
        prop_assert!(output[delay..].iter().step_by(step).eq(&input));
        let singles: Vec<f32> = input.iter().map(|&x| x as f32 / 7.0).collect();
        let output = run(&mut FloatInterpolator::new(factor).unwrap(), &singles);
        prop_assert!(output[delay..].iter().step_by(step).eq(&singles));
    }

    #[test]
    fn splits_change_nothing(
        factor in 1..40_u32, (bits, input) in samples_of_some_width(), at in 0..40_usize,
    ) {
        let doubles: Vec<f64> = input.iter().map(|&x| x as f64 / 7.0).collect();
        for mut form in float_forms(factor, &mut [0.0; 120]) {
            assert_splits_change_nothing(&mut *form, &doubles, at);
        }
        let mut unscaled = FloatInterpolator::with_gain_of_l(factor).unwrap();
        assert_splits_change_nothing(&mut unscaled, &doubles, at);
        let mut fixed = FixedInterpolator::new(factor, bits).unwrap();
        assert_splits_change_nothing(&mut fixed, &input, at);
        assert_splits_change_nothing(&mut ScaleFirst::new(factor, bits).unwrap(), &input, at);
    }
}

#[test]
fn the_widths_hold_and_one_bit_fewer_overflows() {
    let fit = |values: &[i64], bits: u32| {
        values.iter().all(|value| value << (64 - bits) >> (64 - bits) == *value)
    };
    for bits in 4..=32 {
        for factor in [1, 2, 3, 4, 5, 7, 8, 9, 63, 64, 65, 1000] {
            let mut form = FixedInterpolator::with_gain_of_l(factor, bits).unwrap();
            let low = -1_i64 << (bits - 1);
            let sums = run(&mut form, &[low, !low, low, !low]);
            let differences: Vec<i64> = sums.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let Widths { difference, accumulator, shift, .. } = form.widths();
            assert!(fit(&sums, accumulator) && !fit(&sums, accumulator - 1));
            assert!(fit(&differences, difference) && !fit(&differences, difference - 1));
            assert_eq!(shift.map(|shift| 1 << shift), factor.is_power_of_two().then_some(factor));
        }
    }
}

#[test]
fn a_full_narrow_register_gives_what_a_wide_one_does() {
    let input = [i32::MIN, i32::MAX, -5, i32::MIN];
    for factor in [255, 256] {
        let narrow = run(&mut FixedInterpolator::<i32>::new(factor, 24).unwrap(), &input);
        let wide = run(&mut FixedInterpolator::new(factor, 24).unwrap(), &input.map(i64::from));
        assert_eq!(narrow.last(), Some(&(-1 << 23)), "inputs saturate");
        assert!(narrow.into_iter().map(i64::from).eq(wide));
    }
}

#[test]
fn no_drift_after_a_hundred_million_samples() {
    let period: Vec<f32> = (0..1000).map(|n| (n as f32 * 0.37).sin()).collect();
    let mut form = FloatInterpolator::new(3).unwrap();
    run(&mut form, &period);
    let early = run(&mut form, &period);
    let mut late = vec![0.0; early.len()];
    for _ in 0..100_000_000_usize.div_ceil(late.len()) {
        form.process(&period, &mut late);
    }
    assert_eq!(late, early);
}

#[test]
fn a_nan_is_forgotten() {
    let output = run(&mut FloatInterpolator::new(2).unwrap(), &[f32::NAN, 1.0, 3.0]);
    assert_eq!(output[3..], [1.0, 2.0, 3.0]);
}

#[test]
fn scaling_last_stays_under_one_lsb_where_scaling_first_does_not() {
    let tone = |n| (100.0 * (std::f64::consts::TAU * 50.0 * f64::from(n) / 48e3).sin()).round();
    let input: Vec<i64> = (0..48_000).map(|n| tone(n) as i64).collect();
    for factor in [3, 8] {
        let exact = line_times_l(&input, factor);
        let worst_lsb = |form: &mut dyn Interpolate<Sample = i64>| {
            let output = run(form, &input);
            let errors = output.iter().zip(&exact).map(|(y, e)| (y * i64::from(factor) - e).abs());
            errors.max().unwrap() as f64 / f64::from(factor)
        };
        assert!(worst_lsb(&mut FixedInterpolator::new(factor, 16).unwrap()) < 1.0);
        assert!(worst_lsb(&mut ScaleFirst::new(factor, 16).unwrap()) > 50.0);
    }
}

#[test]
fn a_short_output_takes_only_whole_segments() {
    let mut output = [9.0; 5];
    assert_eq!(FloatInterpolator::new(2).unwrap().process(&[2.0, 4.0, 6.0], &mut output), 2);
    assert_eq!(output, [1.0, 2.0, 3.0, 4.0, 9.0]);
}

#[test]
fn impossible_requests_are_typed_errors() {
    assert_eq!(FloatInterpolator::<f32>::new(0).unwrap_err(), Error::ZeroFactor);
    assert_eq!(FixedInterpolator::<i64>::new(0, 16).unwrap_err(), Error::ZeroFactor);
    assert_eq!(FixedInterpolator::<i64>::new(2, 3).unwrap_err(), Error::Bits(3));
    assert_eq!(FixedInterpolator::<i64>::new(2, 33).unwrap_err(), Error::Bits(33));
    assert_eq!(
        FixedInterpolator::<i32>::new(257, 24).unwrap_err(),
        Error::RegisterTooNarrow { needed: 33, available: 32 }
    );
    assert_eq!(
        TriangularFir::new(3, &mut [0.0; 8]).unwrap_err(),
        Error::MemoryTooSmall { needed: 9, available: 8 }
    );
    assert_eq!(FixedInterpolator::<i64>::new(u32::MAX, 32).unwrap().widths().accumulator, 64);
}
