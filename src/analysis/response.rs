//! How flat the filters are.

use super::{passband_magnitudes, window_frames};
use rampdrive_dsp::{Curve, Engine, Error, Settings};

/// The largest departure from 0 dB in the passband, for a signal that does not reach the curve.
pub fn ripple_db(rate: f64, settings: &Settings) -> Result<f64, Error> {
    const LEVEL: f32 = 0.25;
    let mut clean = Settings::default();
    (clean.curve, clean.drive_db, clean.mix_percent) = (Curve::Hard, 0.0, settings.mix_percent);
    (clean.front, clean.factor, clean.phase) = (settings.front, settings.factor, settings.phase);

    let mut impulse = vec![0.0; window_frames(rate).max(4096)];
    impulse[0] = LEVEL;
    Engine::new(rate, 1, &clean)?.process(&mut [&mut impulse]);
    let gains = passband_magnitudes(&impulse, rate).into_iter().map(|size| size / f64::from(LEVEL));
    Ok(gains.map(|gain| 20.0 * gain.log10().abs()).fold(0.0, f64::max))
}
