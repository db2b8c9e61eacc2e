//! Detail lets treble ride through a clipped bass.

use crate::music::*;
use crate::support::*;
use crate::{settings, treble};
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
fn at_equal_loudness_music_has_less_error_in_the_treble() {
    for instrument in INSTRUMENTS {
        for Piece { name, mut samples, rate } in pieces(instrument) {
            samples.resize(1 << 17, 0.0);
            let [plain, detailed] = [0.0, 100.0].map(|detail| {
                let settings = settings!(detail_percent: detail);
                treble::errors_db(&samples, rate, |driven| render(&settings, rate, driven)).unwrap()
            });
            println!(
                "error of {name} above and below 2 kHz: {plain:.1?} dB, with Detail {detailed:.1?}"
            );
            assert!(
                detailed[0] < plain[0] - if instrument == Instrument::Cymbal { 2.0 } else { 18.0 }
            );
        }
    }
}

#[test]
fn the_bump_follows_the_bias() {
    for bias in [-30.0, 10.0] {
        let settings = settings!(drive_db: 3.0, detail_percent: 100.0, bias_percent: bias);
        let sidebands = sidebands_db(&render(&settings, RATE, &bass_and_treble(RATE)));
        assert!(sidebands < -50.0, "{bias} %: {sidebands} dB");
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
