//! What the engine says that it has taken off.

use crate::settings;
use crate::support::*;
use rampdrive_dsp::{Curve, Engine, Phase};

#[test]
fn clipped_is_what_a_slow_peak_really_loses() {
    for (settings, expected) in [
        (settings!(drive_db: -0.1), 0.0),
        (settings!(drive_db: 3.0, ceiling_db: -1.0), 4.0),
        (settings!(curve: Curve::Tanh), 2.37),
        (settings!(curve: Curve::Tanh, drive_db: 6.0, detail_percent: 100.0), 8.37),
        (
            settings!(curve: Curve::Tanh, drive_db: 6.0, detail_percent: 100.0, phase: Phase::Minimum),
            6.32,
        ),
        (settings!(curve: Curve::Fold, drive_db: 12.0), 12.0),
        (settings!(bias_percent: -50.0), 6.02),
    ] {
        let mut engine = Engine::new(RATE, 1, &settings).unwrap();
        process(&mut engine, &sine(50.0, 1.0, RATE, 2000));
        let clipped = engine.take_clipped();
        assert!((clipped.total_db - expected).abs() < 0.01, "{settings:?}: {clipped:?}");
        assert_eq!(clipped.bands_db, [clipped.total_db, 0.0, 0.0, 0.0]);
        process(&mut engine, &[0.0; 3]);
        assert_eq!(engine.take_clipped().total_db, 0.0);
    }
}

#[test]
fn each_band_and_the_last_clip_are_metered() {
    let clipped = |settings| {
        let mut engine = Engine::new(RATE, 1, &settings).unwrap();
        process(&mut engine, &sine(50.0, 1.0, RATE, 4800));
        engine.take_clipped();
        process(&mut engine, &sine(50.0, 1.0, RATE, 4800));
        let clipped = engine.take_clipped();
        [clipped.total_db, clipped.bands_db[0], clipped.bands_db[1]]
            .map(|db| (db * 10.0).round() / 10.0)
    };
    let mut settings =
        settings!(drive_db: 3.0, bands: 2, splits_hz: [2e3; 3], band_ceiling_db: [-2.0; 4]);
    assert_eq!(clipped(settings), [5.0, 5.0, 0.0]);
    settings.band_mix_percent[0] = 0.0;
    assert_eq!(clipped(settings), [3.0, 0.0, 0.0]);
    assert_eq!(clipped(settings!(drive_db: -1.0, tilt_db: -12.0, pivot_hz: 8e3)), [5.0, 5.0, 0.0]);
}
