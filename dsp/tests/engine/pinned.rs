//! A spread of settings sounds as it did when `pinned.txt` was saved.

use crate::fingerprint;
use crate::support::*;
use rampdrive_dsp::{Arithmetic, Curve, Guard, Settings, Stereo};

/// Each option is in about one case of three, so that most pairs meet and the shortcuts are taken.
/// A new setting gets cases of its own, since a further draw here would change all of these.
fn spread(random: &mut fastrand::Rng) -> Settings {
    let mut number = |default: f32, low: f32, high: f32| {
        let (is_used, share) = (random.u8(..3) == 0, random.f32());
        if is_used { low + (high - low) * share } else { default }
    };
    let mut s = plain();
    (s.drive_db, s.knee_percent) = (number(3.0, -12.0, 24.0), number(0.0, 0.0, 100.0));
    (s.bias_percent, s.ceiling_db) = (number(0.0, -100.0, 100.0), number(0.0, -12.0, 0.0));
    (s.mix_percent, s.output_db) = (number(100.0, 0.0, 100.0), number(0.0, -12.0, 6.0));
    (s.detail_percent, s.side_drive_db) = (number(0.0, 0.0, 100.0), number(0.0, -9.0, 9.0));
    (s.tilt_db, s.pivot_hz) = (number(0.0, -12.0, 12.0), number(1000.0, 100.0, 8000.0));
    s.splits_hz = s.splits_hz.map(|hz| number(hz, 60.0, 16_000.0));
    s.band_drive_db = [(); 4].map(|()| number(0.0, -12.0, 12.0));
    s.band_ceiling_db = [(); 4].map(|()| number(0.0, -12.0, 0.0));
    s.band_mix_percent = [(); 4].map(|()| number(100.0, 0.0, 100.0));

    let mut pick = |count: u32| random.u32(..count) as usize;
    s.curve = CURVES.get(pick(12)).copied().unwrap_or(Curve::Hard);
    s.guard = [Guard::Off, Guard::Sample, Guard::True][pick(3)];
    (s.auto_gain, s.delta, s.link) = (pick(5) == 0, pick(8) == 0, pick(5) == 0);
    (s.front, s.factor) = (FRONTS[pick(5)], [1, 3, 8, 16, 33, 64][pick(6)]);
    s.arithmetic = if pick(5) == 0 { Arithmetic::Fixed } else { Arithmetic::Float };
    (s.bits, s.phase) = ([24, 16][pick(2)], PHASES[usize::from(pick(5) == 0)]);
    s.stereo = if pick(4) == 0 { Stereo::MidSide } else { Stereo::LeftRight };
    (s.bands, s.solo) = (pick(8).saturating_sub(3) as u32, pick(16).saturating_sub(11) as u32);
    s
}

#[test]
fn a_spread_of_settings_keeps_its_sound_and_latency() {
    let line = |seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let (first, mut later) = (spread(&mut random), spread(&mut random));
        match seed % 4 {
            0 => {}
            1 => (later.phase, later.bands) = (first.phase, first.bands),
            _ => later = first,
        }
        let rate = [44_100.0, RATE, 96e3][seed as usize % 3];
        fingerprint::take(&seed.to_string(), rate, &first, &later)
    };
    fingerprint::assert_unchanged((0..120).map(line), include_str!("pinned.txt"));
}
