//! What an error costs at each frequency, beside the sound of one window.
//!
//! A bin's *room* is the reciprocal of that cost. The constants were tuned on mixes, voices and solo
//! instruments by Zimtohrli, ViSQOL and PEAQ, as far as steady tones and the stereo image allowed.

use super::fft::Complex32;
use super::spreading::Spreading;
use crate::realtime::{larger, smaller};
use alloc::{boxed::Box, vec};

/// The room follows the masking to this power. At 1 the solver would need far more rounds.
const COMPRESSION: f32 = 0.62;
/// No bin's masking counts as less than this share of the greatest: -80 dB.
const FLOOR: f32 = 1e-8;
/// The masking counts for less on a partial and for more beside it: by this power of the bin's
/// level over its masking. An error on a partial changes a level that the ear follows.
const PARTIAL_POWER: f32 = -0.48;
/// On a strong bin, a change of level costs this much more.
const LEVEL_COST: f32 = 4.5;
/// A turn of its phase has this much more room.
const PHASE_ROOM: f32 = 6.0;
/// The ear's bands widen with frequency and so blur more of an error: by this power of their width.
const WIDTH_POWER: f32 = 0.65;
/// Hearing fades below this frequency, where there is this much more room.
const DEEP: (f32, f32) = (60.0, 1.6);
/// It fades above this frequency too.
const AIR_HZ: f32 = 16_000.0;
/// Above this nothing is added, since the oversampler would not pass it.
const HIGHEST_HZ: f32 = 20_000.0;
/// The room is scaled to have this mean below this frequency, which sets the solver's step.
const MEAN_ROOM: (f32, f32) = (0.55, 14_000.0);
/// This keeps a quotient of two powers finite.
const TINY: f32 = 1e-20;

/// Each array has a value for every bin up to [`HIGHEST_HZ`].
pub struct Hearing {
    spreading: Spreading,
    /// The room that depends on the frequency alone.
    shape: Box<[f32]>,
    /// This many bins count towards the mean room.
    mean_bins: usize,
    /// The FFT and its inverse together have this gain.
    size: f32,
    /// The last window had this spectrum.
    sound: Box<[Complex32]>,
    /// It had this power in each bin.
    pub power: Box<[f32]>,
    masking: Box<[f32]>,
    room: Box<[f32]>,
    /// The filter lets this share of a correction through.
    passed: Box<[f32]>,
    /// It then takes back this share of the change in level.
    restored: Box<[f32]>,
}

impl Hearing {
    pub fn new(size: usize, bin_hz: f32) -> Self {
        let bins_below = |hz: f32| (libm::ceilf(hz / bin_hz) as usize).min(size / 2);
        let bins = bins_below(HIGHEST_HZ);
        let shape = |hz: f32| {
            let width = libm::powf(1.0 + 0.004_37 * hz, WIDTH_POWER);
            let deep = 1.0 + DEEP.1 / (1.0 + libm::powf(hz / DEEP.0, 4.0));
            width * deep * (1.0 + libm::powf(hz / AIR_HZ, 8.0))
        };
        let [power, masking, room, passed, restored] = [(); 5].map(|()| vec![0.0; bins].into());
        Self {
            spreading: Spreading::new(bins, bin_hz),
            shape: (0..bins).map(|bin| shape(bin as f32 * bin_hz)).collect(),
            mean_bins: bins_below(MEAN_ROOM.1),
            size: size as f32,
            sound: vec![Complex32::ZERO; bins].into(),
            power,
            masking,
            room,
            passed,
            restored,
        }
    }

    /// Makes the filter for a window that has this `spectrum`.
    #[inline(always)]
    pub fn listen(&mut self, spectrum: &[Complex32]) {
        let bins = self.shape.len();
        let (spectrum, shape) = (&spectrum[..bins], &self.shape[..bins]);
        self.sound.copy_from_slice(spectrum);
        let (power, masking) = (&mut self.power[..bins], &mut self.masking[..bins]);
        for bin in 0..bins {
            power[bin] = spectrum[bin].norm_sqr() + TINY;
        }
        self.spreading.apply(power, masking);

        let room = &mut self.room[..bins];
        let scale = masking.iter().fold(TINY, |most, &masking| larger(most, masking)).recip();
        for bin in 0..bins {
            let partial = raise(power[bin] / masking[bin] + 0.05, PARTIAL_POWER);
            room[bin] = raise(masking[bin] * scale * partial + FLOOR, COMPRESSION) * shape[bin];
        }
        let scale =
            MEAN_ROOM.0 * self.mean_bins as f32 / room[..self.mean_bins].iter().sum::<f32>();

        let (passed, restored) = (&mut self.passed[..bins], &mut self.restored[..bins]);
        for bin in 0..bins {
            let (room, strength) = (room[bin] * scale, power[bin] / (power[bin] + masking[bin]));
            let share = |room: f32| room / (room + 1.0);
            passed[bin] = share(room * (1.0 + PHASE_ROOM * strength));
            restored[bin] = 1.0 - share(room / (1.0 + LEVEL_COST * strength)) / passed[bin];
        }
    }

    /// Takes the spectrum of a correction towards what is cheap.
    ///
    /// A bin that has grown is shrunk along its new phase, since a turn along the tangent would
    /// brighten a voice or a trumpet. One that has shrunk is filled up along its old phase. Along the
    /// new one it could turn either way, and windows that disagreed would make a steady note rough.
    #[inline(always)]
    pub fn filter(&self, spectrum: &mut [Complex32]) {
        let (bins, scale) = (self.shape.len(), self.size.recip());
        let (sound, power) = (&self.sound[..bins], &self.power[..bins]);
        let (passed, restored) = (&self.passed[..bins], &self.restored[..bins]);
        let (heard, rest) = spectrum.split_at_mut(bins);
        for bin in 0..bins {
            let correction = heard[bin] * passed[bin];
            let corrected = sound[bin] - correction;
            let (before, after) = (power[bin], corrected.norm_sqr());
            let change = 1.0 - sqrt(smaller(before, after) / larger(before, after));
            let excess = if after > before { corrected } else { -sound[bin] };
            heard[bin] = (correction + excess * (change * restored[bin])) * scale;
        }
        rest.fill(Complex32::ZERO);
    }
}

/// Both are exact, but only that of `std` vectorises.
#[inline(always)]
fn sqrt(power: f32) -> f32 {
    cfg_select! {
        feature = "std" => power.sqrt(),
        _ => libm::sqrtf(power),
    }
}

/// A positive `base` to a power between -1 and 1, to within 0.1 %. Unlike `powf` it vectorises.
#[inline(always)]
fn raise(base: f32, power: f32) -> f32 {
    const MANTISSA_BITS: u32 = 23;
    const ONE: u32 = 127 << MANTISSA_BITS;
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = (3 << (MANTISSA_BITS - 1)) as f32;

    let octaves = (base.to_bits().wrapping_sub(ONE) as i32 >> MANTISSA_BITS) as f32;
    let m = f32::from_bits(base.to_bits() & ((1 << MANTISSA_BITS) - 1) | ONE) - 1.0;
    let log = power * (octaves + m * (1.420_864_5 + m * (-0.577_250_7 + m * 0.156_386_1)));

    let rounded = log + ROUNDER;
    let x = (log - (rounded - ROUNDER)) * core::f32::consts::LN_2;
    let whole = f32::from_bits((rounded.to_bits() << MANTISSA_BITS).wrapping_add(ONE));
    whole * (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x / 24.0))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn raise_is_within_a_thousandth_of_powf() {
        for base in (-800..400).map(|step| 1.03_f32.powi(step)) {
            for power in [-0.9, -0.5, 0.3, 0.9] {
                assert!((super::raise(base, power) / base.powf(power) - 1.0).abs() < 1e-3);
            }
        }
    }
}
