//! The other ways into the library give what the plain one gives.

use crate::support::*;
use crate::{random, settings};
use rampdrive_dsp::{Engine, Front, Guard, Oversampler, Timing, true_peak};

#[test]
fn timing_is_that_of_an_engine_and_of_its_sound() {
    for (seed, rate) in [8e3, 44_100.0, RATE, 192e3].into_iter().cycle().take(16).enumerate() {
        let mut settings = random::settings(&mut fastrand::Rng::with_seed(seed as u64));
        settings.bypass = true;
        let (timing, mut engine) =
            (Timing::new(rate).unwrap(), Engine::new(rate, 1, &settings).unwrap());
        assert_eq!([timing.latency(&settings), timing.tail()], [engine.latency(), engine.tail()]);
        let output = process(&mut engine, &[1.0; 12_000]);
        assert_eq!(output.iter().position(|&x| x == 1.0), Some(timing.latency(&settings)));
    }
}

#[test]
fn interleaved_and_f64_sound_comes_out_as_planar_f32_does() {
    let engine = || Engine::new(RATE, 3, &settings!(drive_db: 6.0, guard: Guard::True)).unwrap();
    let input = [1, 2, 3].map(|seed| noise(seed, 1.0, 700));
    let interleave = |planes: &[Vec<f32>; 3]| -> Vec<f32> {
        (0..700).flat_map(|frame| planes.each_ref().map(|plane| plane[frame])).collect()
    };
    let widen = |samples: &Vec<f32>| samples.iter().map(|&x| x.into()).collect::<Vec<f64>>();
    let mut planar = input.clone();
    engine().process(&mut planar.each_mut().map(Vec::as_mut_slice));

    let mut wide = input.each_ref().map(widen);
    engine().process_f64(&mut wide.each_mut().map(Vec::as_mut_slice));
    assert!(wide == planar.each_ref().map(widen));

    let mut frames = [interleave(&input), vec![7.0]].concat();
    let (mut wide, expected) = (widen(&frames), [interleave(&planar), vec![7.0]].concat());
    engine().process_interleaved(&mut frames);
    engine().process_interleaved_f64(&mut wide);
    assert!(frames == expected && wide == widen(&expected));
}

#[test]
fn up_a_curve_and_down_is_process_with_that_curve() {
    for (front, factor, phase) in [(Front::X8, 8), (Front::X1, 3), (Front::X2, 70)]
        .into_iter()
        .flat_map(|(front, factor)| PHASES.map(|phase| (front, factor, phase)))
    {
        let oversampler = || Oversampler::new(RATE, front, factor, phase).unwrap();
        let (mut whole, mut apart) = (noise(1, 1.0, 700), noise(1, 1.0, 700));
        oversampler().process(&mut whole, |x| x.clamp(-0.3, 0.5));

        let mut oversampler = oversampler();
        let mut high = vec![0.0; 333 * oversampler.ratio()];
        for block in apart.chunks_mut(333) {
            assert_eq!(oversampler.up(block, &mut high), block.len());
            high.iter_mut().for_each(|x| *x = x.clamp(-0.3, 0.5));
            assert_eq!(oversampler.down(&high, block), block.len());
        }
        assert!(peak_error_db(&whole, &apart) < -130.0, "{front:?} x {factor}, {phase:?}");
    }
}

#[test]
fn up_and_down_take_the_largest_front_and_l() {
    let oversampler =
        || Oversampler::new(RATE, Front::X16, Oversampler::MOST_FACTOR, PHASES[1]).unwrap();
    let (mut whole, mut apart) = (noise(1, 1.0, 24), noise(1, 1.0, 24));
    oversampler().process(&mut whole, |x| x);
    let mut oversampler = oversampler();
    let mut high = vec![0.0; apart.len() * oversampler.ratio()];
    oversampler.up(&apart, &mut high);
    oversampler.down(&high, &mut apart);
    assert!(peak(&apart) > 0.5 && peak_error_db(&whole, &apart) < -130.0);
}

#[test]
fn up_gives_the_wave_in_the_order_of_time() {
    let mut oversampler = Oversampler::new(RATE, Front::X8, 4, PHASES[0]).unwrap();
    let mut high = vec![0.0; 32 * 960 + 31];
    assert_eq!(oversampler.up(&sine(1000.0, 1.0, RATE, 1000), &mut high), 960);
    let bins = spectrum(&high[32 * 480..32 * 960]);
    assert!((bins[10].norm() / (16.0 * 480.0) - 1.0).abs() < 1e-3);
    assert!(10.0 * (power(&bins) / bins[10].norm_sqr() - 1.0).log10() < -90.0);
}

#[test]
fn true_peak_is_the_peak_that_the_guard_holds() {
    let settings = settings!(drive_db: 12.0, ceiling_db: -1.0, guard: Guard::True);
    let input = [vec![0.0; 200], noise(1, 1.0, 4000), vec![0.0; 200]].concat();
    assert!((db(true_peak(&render(&settings, RATE, &input)).into()) + 1.0).abs() < 0.01);
    assert_eq!(true_peak(&[]), 0.0);
}
