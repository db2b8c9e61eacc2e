//! How flat the filters are.

use super::passband::{passband_magnitudes, window_frames};
use rampdrive_dsp::{Curve, Engine, Error, Settings};

/// The largest departure from 0 dB in the passband, for a signal that does not reach the curve.
pub fn ripple_db(rate: f64, settings: &Settings) -> Result<f64, Error> {
    // The hard curve would pass the filters by. The cubic is straight enough this far down.
    const LEVEL: f32 = 1e-4;
    let mut clean = Settings::default();
    (clean.curve, clean.drive_db, clean.mix_percent) = (Curve::Cubic, 0.0, settings.mix_percent);
    (clean.front, clean.factor, clean.phase) = (settings.front, settings.factor, settings.phase);
    (clean.bands, clean.splits_hz) = (settings.bands, settings.splits_hz);
    (clean.tilt_db, clean.pivot_hz) = (settings.tilt_db, settings.pivot_hz);

    let mut impulse = vec![0.0; (4 * window_frames(rate)).max(4096)];
    impulse[0] = LEVEL;
    Engine::new(rate, 1, &clean)?.process(&mut [&mut impulse]);
    let gains = passband_magnitudes(&impulse, rate).into_iter().map(|size| size / f64::from(LEVEL));
    Ok(gains.map(|gain| 20.0 * gain.log10().abs()).fold(0.0, f64::max))
}
