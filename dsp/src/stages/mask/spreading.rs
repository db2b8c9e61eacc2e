//! How far a sound masks the frequencies beside it.

use alloc::{boxed::Box, vec};

/// Masking falls by this many dB for each Bark towards the treble.
const UPWARD_SLOPE: f32 = 17.0;
/// It falls by this many towards the bass.
const DOWNWARD_SLOPE: f32 = 28.0;
/// A Bark counts as no wider than this many Hz, or a lone high note would get audible neighbours.
const WIDEST_BARK_HZ: f32 = 400.0;
/// An error this many dB under the spread sound is taken to be hidden.
const THRESHOLD_DB: f32 = -12.0;

pub struct Spreading {
    /// This share of the masking gets from the bin below to each bin.
    upward: Box<[f32]>,
    /// This share gets from each bin to the bin below.
    downward: Box<[f32]>,
    /// These gains leave a flat spectrum as it is.
    gains: Box<[f32]>,
}

impl Spreading {
    pub fn new(bins: usize, bin_hz: f32) -> Self {
        let shares = |slope: f32| {
            let share = |bin: usize| {
                let hz = bin as f32 * bin_hz;
                let step = (bark(hz) - bark(hz - bin_hz)).max(bin_hz / WIDEST_BARK_HZ);
                libm::exp10f(-slope * step / 10.0)
            };
            (0..bins).map(share).collect()
        };
        let (upward, downward) = (shares(UPWARD_SLOPE), shares(DOWNWARD_SLOPE));
        let mut spreading = Self { upward, downward, gains: vec![1.0; bins].into() };
        let mut flat = vec![0.0; bins];
        spreading.apply(&spreading.gains, &mut flat);
        spreading.gains = flat.iter().map(|sum| sum.recip()).collect();
        spreading
    }

    /// Spreads a spectrum of `power`, in one pass upwards and one downwards.
    #[inline(always)]
    pub fn apply(&self, power: &[f32], masking: &mut [f32]) {
        let (mut from_below, mut from_above) = (0.0, 0.0);
        for ((masking, power), share) in masking.iter_mut().zip(power).zip(&self.upward) {
            from_below = from_below * share + power;
            *masking = from_below;
        }
        let shares = self.downward.iter().zip(&self.gains);
        for ((masking, power), (share, gain)) in masking.iter_mut().zip(power).zip(shares).rev() {
            *masking = (*masking + from_above) * gain;
            from_above = (from_above + power) * share;
        }
    }
}

/// Zwicker and Terhardt's scale of critical bands.
fn bark(hz: f32) -> f32 {
    13.0 * libm::atanf(0.000_76 * hz) + 3.5 * libm::atanf((hz / 7500.0) * (hz / 7500.0))
}

/// Replaces a spectrum of power, whose bins are `bin_hz` apart from 0 Hz up, with the power of an
/// error that it would about hide. It allocates.
///
/// This is the spreading that [`mask`](crate::Settings::mask) works with, 12 dB down. It is for
/// drawing, and is no promise of what can be heard.
///
/// ```
/// let mut power = [0.0; 100];
/// power[20] = 1.0;
/// rampdrive_dsp::masking_threshold(&mut power, 50.0);
/// // A tone of 1 kHz hides more above it than below it.
/// assert!(power[20] > power[22] && power[22] > power[18]);
/// ```
pub fn masking_threshold(power: &mut [f32], bin_hz: f32) {
    let gain = libm::exp10f(THRESHOLD_DB / 10.0);
    let lowered: Box<[f32]> = power.iter().map(|power| power * gain).collect();
    Spreading::new(power.len(), bin_hz).apply(&lowered, power);
}
