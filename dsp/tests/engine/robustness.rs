//! Block sizes, bad samples, bad settings and reset.

use crate::support::*;
use crate::{random, settings};
use rampdrive_dsp::{Arithmetic, Curve, Engine, Error, Front, Guard, Oversampler, Phase, Stereo};

/// Noise through eight changes of settings, in blocks of the sizes that `block` gives.
fn perform(engine: &mut Engine, seed: u64, mut block: impl FnMut() -> usize) -> Vec<u32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut output = Vec::new();
    let mut layout = None;
    for _ in 0..8 {
        let frames = random.usize(1..5000);
        let kind = random.usize(..5).min(3);
        let [mut left, mut right] = [0, 1].map(|_| random::sound(&mut random, kind, frames));
        let mut start = 0;
        while start < frames {
            let end = frames.min(start + block());
            engine.process(&mut [&mut left[start..end], &mut right[start..end]]);
            start = end;
        }
        assert!(peak(&left).is_finite());
        output.extend([bits(&left), bits(&right)].concat());
        // A change of bands or Mask mutes the engine for a while, so it is kept rare.
        let mut settings = random::settings(&mut random);
        let kept = layout.filter(|_| random.u8(..6) > 0);
        (settings.bands, settings.mask) =
            *layout.insert(kept.unwrap_or((settings.bands, settings.mask)));
        engine.set(&settings);
    }
    output
}

#[test]
fn the_output_is_identical_however_the_input_is_split() {
    for seed in 0..24 {
        let mut random = fastrand::Rng::with_seed(1000 + seed);
        let (rate, settings) =
            ([8e3, 44_100.0, 96e3][seed as usize % 3], random::settings(&mut random));
        let engine = || Engine::new(rate, 2, &settings).unwrap();
        let whole = perform(&mut engine(), seed, || 1 << 20);
        assert!(whole == perform(&mut engine(), seed, || random.usize(..3)), "seed {seed}");
        assert!(whole == perform(&mut engine(), seed, || random.usize(..300)), "seed {seed}");
    }
}

#[test]
fn falling_asleep_in_silence_and_waking_do_not_depend_on_the_split() {
    let input = [noise(1, 1.0, 999), vec![0.0; 20_001], noise(2, 1.0, 999)].concat();
    for phase in PHASES {
        let settings =
            settings!(curve: Curve::Tube, phase: phase, output_db: 9.0, guard: Guard::True);
        let [whole, split] = [1 << 20, 7].map(|block| {
            let (mut engine, mut output) = (Engine::new(8e3, 1, &settings).unwrap(), input.clone());
            output.chunks_mut(block).for_each(|block| engine.process(&mut [block]));
            output
        });
        assert!(bits(&whole) == bits(&split) && peak(&whole[21_200..]) > 0.5);
    }
}

#[test]
fn reset_makes_an_engine_equal_to_a_new_one() {
    for seed in 0..12 {
        let settings = random::settings(&mut fastrand::Rng::with_seed(seed));
        let mut used = Engine::new(RATE, 2, &plain()).unwrap();
        perform(&mut used, seed + 50, || 100);
        used.set(&settings);
        used.reset();
        let mut new = Engine::new(RATE, 2, &settings).unwrap();
        assert!(perform(&mut used, seed, || 100) == perform(&mut new, seed, || 100), "seed {seed}");
    }
}

#[test]
fn bad_samples_are_forgotten_within_100_ms() {
    let clean = sine(997.0, 0.8, RATE, 24_000);
    let mut dirty = clean.clone();
    dirty[9595..9600].copy_from_slice(&[f32::NAN, f32::INFINITY, 1e38, f32::NEG_INFINITY, -1e38]);
    for (curve, phase) in CURVES.into_iter().flat_map(|c| PHASES.map(|p| (c, p))) {
        for arithmetic in [Arithmetic::Float, Arithmetic::Fixed] {
            let settings = settings!(
                curve: curve, phase: phase, arithmetic: arithmetic,
                drive_db: 12.0, guard: Guard::Sample, mix_percent: 90.0,
            );
            let [clean, dirty] = [&clean, &dirty].map(|input| render(&settings, RATE, input));
            assert!(peak(&dirty) <= 1.0);
            let error = peak_error_db(&clean[14_400..], &dirty[14_400..]);
            // The DC filter remembers the gap, faintly.
            let allowed = if curve == Curve::Tube { -70.0 } else { -120.0 };
            assert!(error < allowed, "{settings:?}: {error} dB");
        }
    }
}

#[test]
fn the_loudest_accepted_input_stays_finite_and_guarded() {
    for (curve, bands) in CURVES.into_iter().flat_map(|c| [(c, 1), (c, 4)]) {
        let settings = settings!(
            curve: curve, drive_db: 48.0, ceiling_db: -24.0, output_db: 24.0,
            delta: true, auto_gain: true, mask: curve == Curve::Hard, guard: Guard::True, detail_percent: 100.0,
            bands: bands, band_drive_db: [24.0; 4], band_ceiling_db: [-24.0; 4],
            stereo: if bands > 1 { Stereo::MidSide } else { Stereo::LeftRight }, side_drive_db: 24.0,
            tilt_db: if bands > 1 { 12.0 } else { 0.0 },
        );
        let output = render_stereo(&settings, [&noise(10, 1e6, 4800), &noise(11, 1e6, 4800)]);
        assert!(peak(&output.concat()) <= gain(-24.0));
    }
}

#[test]
fn settings_out_of_range_count_as_the_nearest_in_range() {
    let input = noise(11, 1.0, 1000);
    let wild = settings!(drive_db: f32::NAN, ceiling_db: -1e9, output_db: f32::INFINITY, factor: 0, bits: 99);
    let tame = settings!(drive_db: 6.0, ceiling_db: -24.0, output_db: 24.0, factor: 1, bits: 24);
    assert_eq!(render(&wild, RATE, &input), render(&tame, RATE, &input));
    let wild = settings!(bands: 9, solo: 9, splits_hz: [900.0, 1.0, f32::NAN], tilt_db: 99.0, pivot_hz: -1.0);
    let tame = settings!(bands: 4, solo: 4, splits_hz: [900.0, 900.0, 6e3], tilt_db: 12.0, pivot_hz: 100.0);
    assert_eq!(render(&wild, RATE, &input), render(&tame, RATE, &input));
}

#[test]
fn a_wrong_number_of_channels_is_harmless() {
    let mut engine = Engine::new(RATE, 2, &plain()).unwrap();
    engine.process(&mut []);
    assert!((process(&mut engine, &[0.5; 500])[499] - 0.5).abs() < 1e-4);
    let (mut long, mut short, mut extra) = ([7.0; 20], [7.0; 10], [7.0; 20]);
    engine.process(&mut [&mut long, &mut short, &mut extra]);
    assert!(long[9] < 1.0 && long[10] == 7.0 && extra == [7.0; 20]);
}

#[test]
fn impossible_engines_are_typed_errors() {
    let error = |rate, channels| Engine::new(rate, channels, &plain()).err();
    assert_eq!(error(999.0, 2), Some(Error::SampleRate(999.0)));
    assert!(matches!(error(f64::NAN, 2), Some(Error::SampleRate(_))));
    assert_eq!(error(RATE, 0), Some(Error::Channels(0)));
    assert_eq!(error(RATE, 33), Some(Error::Channels(33)));
    assert_eq!([error(1000.0, 32), error(768e3, 1)], [None, None]);
}

#[test]
fn an_oversampler_with_a_huge_factor_is_an_error() {
    let error = |factor| Oversampler::new(RATE, Front::X2, factor, Phase::Linear).err();
    assert_eq!(error(u32::MAX), Some(Error::FactorTooLarge { factor: u32::MAX, most: 4096 }));
    assert_eq!([error(0), error(4096)], [Some(Error::ZeroFactor), None]);
}

#[test]
fn the_callers_denormal_mode_is_put_back() {
    process(&mut Engine::new(RATE, 1, &plain()).unwrap(), &[0.0; 16]);
    assert_ne!((std::hint::black_box(f32::MIN_POSITIVE) / 2.0).to_bits(), 0);
}
