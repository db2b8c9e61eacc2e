//! How close the chain comes to ideal oversampling.

use crate::music::*;
use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Front, Oversampler, Phase};

fn clip_12_db(x: f64) -> f64 {
    (x * gain(12.0)).clamp(-1.0, 1.0)
}

#[test]
fn the_alias_figure_meets_its_targets_in_both_phases() {
    for (front, target) in [(Front::X4, -71.0), (Front::X8, -95.0), (Front::X16, -118.0)] {
        let mut settings = settings!(drive_db: 12.0, front: front, factor: front.times());
        let linear = alias_figure(&settings);
        settings.phase = Phase::Minimum;
        let minimum = alias_figure(&settings);
        (settings.phase, settings.arithmetic) = (Phase::Linear, Arithmetic::Fixed);
        let fixed = alias_figure(&settings);
        println!("alias {front:?}: linear {linear:.1}, minimum {minimum:.1}, fixed {fixed:.1} dB");
        assert!(linear <= target && fixed <= target && minimum <= linear + 3.0);
    }
}

#[test]
fn far_past_front_the_line_is_bowed_and_aliases_less() {
    // Straight lines between perfect filters would give -108 and -129.4 dB.
    for (front, target) in [(Front::X8, -116.0), (Front::X16, -130.0)] {
        let [closed, stepped, bands] = [(0.0, 1), (0.001, 1), (0.0, 4)].map(|(knee, bands)| {
            alias_figure(&settings!(drive_db: 12.0, front: front, factor: 64, knee_percent: knee, bands: bands))
        });
        println!(
            "alias {front:?} x 64: {closed:.1}, stepped {stepped:.1}, four bands {bands:.1} dB"
        );
        assert!(closed < target && stepped < closed + 3.0 && bands < closed + 3.0);
    }
}

#[test]
fn other_tones_rates_and_odd_factors_are_as_close_to_the_ideal() {
    let tones = [730.0, 1870.0, 3370.0, 6130.0, 8830.0, 12_970.0, 17_890.0];
    for rate in [8e3, 22_060.0, 44_100.0, 48e3, 96e3, 192e3, 384e3] {
        for (front, factor) in
            [(Front::X4, 3), (Front::X4, 5), (Front::X8, 5), (Front::X8, 7), (Front::X8, 9)]
        {
            let settings = settings!(drive_db: 12.0, front: front, factor: factor);
            let in_band: Vec<_> = tones.iter().filter(|&&hz| hz < passband_hz(rate)).collect();
            let excess = |&&hz: &&f64| {
                let tone = spectrum(&sine(hz, 1.0, rate, rate as usize / 10));
                // Past L = Front the straight lines set the limit, not the rate.
                let ratio = front.times() * factor.min(front.times());
                let ideal = ideal_chain(&tone, ratio, clip_12_db);
                // Below this, f32 and the filters' stop bands set the floor.
                tone_alias_db(&settings, hz, rate) - alias_db(&ideal, hz, rate).max(-118.0)
            };
            let mean = in_band.iter().map(excess).sum::<f64>() / in_band.len() as f64;
            println!("{rate} Hz, {front:?} x {factor}: {mean:+.1} dB from ideal");
            assert!(mean < 2.5);
        }
    }
}

#[test]
fn music_nulls_against_an_ideal_256x_chain() {
    for Piece { name, samples, rate } in INSTRUMENTS.into_iter().flat_map(pieces) {
        let mut padded = [&[0.0; 4096], &samples[..]].concat();
        padded.resize((padded.len() + 4096).next_multiple_of(1 << 15), 0.0);
        let band = (19_000.0 / rate * padded.len() as f64) as usize;
        let mut limited = spectrum(&padded);
        limited[band..].fill(0.0.into());
        let input = normalised(&waveform(limited));

        let ideal = ideal_chain(&spectrum(&input), 256, clip_12_db);
        let ours = spectrum(&render(&settings!(drive_db: 12.0), rate, &input));
        let error: f64 = ours.iter().zip(&ideal[..band]).map(|(a, b)| (a - b).norm_sqr()).sum();
        let null = 10.0 * (error / ideal[..band].iter().map(|x| x.norm_sqr()).sum::<f64>()).log10();
        println!("null {name}: {null:.1} dB");
        assert!(null < -85.0);
    }
}

#[test]
fn a_callers_own_curve_gets_the_same_treatment() {
    let mut oversampler = Oversampler::new(RATE, Front::X8, 8, Phase::Linear).unwrap();
    let mut samples = sine(4990.0, 1.0, RATE, 9600 + oversampler.latency());
    let ideal = ideal_chain(&spectrum(&samples[..4800]), 256, |x| (3.0 * x).atan());
    oversampler.process(&mut samples, |x| (3.0 * x).atan());
    let ours = spectrum(&samples[4800 + oversampler.latency()..]);
    let worst = ours.iter().zip(&ideal[..2000]).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    assert!(db(worst / 2400.0) < -85.0, "{}", db(worst / 2400.0));
    assert!(alias_db(&ours, 4990.0, RATE) < -115.0);

    oversampler.reset();
    let mut silence = [0.0; 64];
    oversampler.process(&mut silence, |x| x);
    assert_eq!(silence, [0.0; 64]);
}
