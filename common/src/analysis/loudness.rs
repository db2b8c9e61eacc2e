//! A BS.1770 meter for the layouts that hosts use.

use ebur128::Channel::{Center, Left, LeftSurround, Right, RightSurround, Unused};
use ebur128::{EbuR128, Mode};

/// Below this the meter's treble shelf does not fit in the band.
const LEAST_RATE: f64 = 8_000.0;

/// `None` at a rate that has no loudness.
pub fn meter(rate: f64, channels: usize, mode: Mode) -> Option<EbuR128> {
    let rate = (rate >= LEAST_RATE).then_some(rate.round() as u32)?;
    let mut meter = EbuR128::new(channels as u32, rate, mode).ok()?;
    // Its own map is right up to 5.1. In 7.1 the sides weigh more, and not the rear.
    if channels == 8 {
        let map = [Left, Right, Center, Unused, Left, Right, LeftSurround, RightSurround];
        meter.set_channel_map(&map).ok()?;
    }
    Some(meter)
}
