//! Detail lets treble ride through a clipped bass.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Front, Phase};

#[test]
fn a_treble_tone_on_a_clipped_bass_has_no_sidebands() {
    for (rate, front) in
        [(44_100.0, Front::X8), (RATE, Front::X1), (RATE, Front::X16), (192e3, Front::X2)]
    {
        for arithmetic in ARITHMETICS {
            let [plain, detailed] = [0.0, 100.0].map(|detail| {
                let settings = settings!(drive_db: 3.0, detail_percent: detail, front: front, arithmetic: arithmetic);
                sidebands_db(&render(&settings, rate, &bass_and_treble(rate)))
            });
            println!("sidebands at {rate} Hz, {front:?}: {plain:.1} dB, with Detail {detailed:.1}");
            assert!(plain > -10.0 && detailed < -55.0);
        }
    }
}

#[test]
fn at_equal_loudness_recordings_have_less_error_in_the_treble() {
    for name in RECORDINGS {
        let Some((mut input, rate)) = recording(name) else { continue };
        input.resize(1 << 17, 0.0);
        let (target, bin) =
            (loudness(&input, rate) + 3.0, |hz: f64| (hz / rate * 131_072.0) as usize);
        let [plain, detailed] = [0.0, 100.0].map(|detail| {
            let mut settings = settings!(drive_db: 3.0, detail_percent: detail);
            for _ in 0..3 {
                settings.drive_db +=
                    (target - loudness(&render(&settings, rate, &input), rate)) as f32;
            }
            let output = spectrum(&render(&settings, rate, &input));
            let driven = spectrum(&scaled(&input, settings.drive_db.into()));
            let error: Vec<_> = output.iter().zip(driven).map(|(y, x)| y - x).collect();
            [&error[bin(2e3)..bin(20e3)], &error[..bin(2e3)]]
                .map(|part| 10.0 * (power(part) / power(&output)).log10())
        });
        println!(
            "error of {name} above and below 2 kHz: {plain:.1?} dB, with Detail {detailed:.1?}"
        );
        assert!(detailed[0] < plain[0] - if name == "drum_cymbal_open" { 2.0 } else { 18.0 });
    }
}

#[test]
fn the_alias_figure_is_no_worse() {
    let [plain, detailed] = [0.0, 100.0].map(
        |detail| settings!(drive_db: 12.0, front: Front::X16, factor: 16, detail_percent: detail),
    );
    assert!(alias_figure(&detailed) < alias_figure(&plain) + 0.1);
    let low = [70.0, 110.0, 310.0, 530.0, 730.0].map(|hz| tone_alias_db(&detailed, hz, RATE));
    println!("aliasing with Detail at 70, 110, 310, 530 and 730 Hz: {low:.0?} dB");
    assert!(low.iter().all(|&figure| figure < -50.0));
}

#[test]
fn delta_includes_the_bump() {
    for rate in [44_100.0, 96e3] {
        let input = bass_and_treble(rate);
        let [wet, delta] = [false, true].map(|delta| {
            render(&settings!(drive_db: 3.0, detail_percent: 80.0, delta: delta), rate, &input)
        });
        let rebuilt = sum(&delta, &scaled(&input, 3.0));
        assert!(peak_error_db(&wet[1000..9000], &rebuilt[1000..9000]) < -75.0);
    }
}

#[test]
fn it_is_off_in_minimum_phase() {
    let [off, on] = [0.0, 100.0].map(|detail| {
        let settings = settings!(drive_db: 3.0, detail_percent: detail, phase: Phase::Minimum);
        render(&settings, RATE, &bass_and_treble(RATE))
    });
    assert!(off == on);
}
