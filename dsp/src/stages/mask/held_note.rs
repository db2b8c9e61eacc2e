//! A window that holds one pure note has nothing to hide an error behind.
//!
//! There the solver would trade a little level for sidebands that depend on where the samples and
//! the windows fall. So such a note is simply turned down, and what is far from it is left alone.

use super::fft::Complex32;

/// The note's own power lies within this many Hz of its strongest bin.
const LOBE_HZ: f32 = 150.0;
/// With this share of the power elsewhere, -34 dB, the window is one note. The window itself leaks
/// nearly as much.
const PURE: f32 = 0.000_4;
/// With this share, -29 dB, it is not. A strong bass under a quiet band must not pass for one.
const IMPURE: f32 = 0.001_2;
/// All within this many Hz of the note is turned down with it, and nothing beyond twice that.
const SKIRT_HZ: f32 = 400.0;

pub struct HeldNote {
    /// The window is this much of one note, from just above 0 to 1.
    pub purity: f32,
    bin: usize,
    bin_hz: f32,
}

impl HeldNote {
    /// In a spectrum of `power`, whose bins are `bin_hz` apart.
    #[inline(always)]
    pub fn find(power: &[f32], bin_hz: f32) -> Option<Self> {
        let (mut bin, mut most, mut total) = (0, 0.0, 0.0);
        for (index, &power) in power.iter().enumerate() {
            total += power;
            if power > most {
                (bin, most) = (index, power);
            }
        }
        let lobe = (LOBE_HZ / bin_hz) as usize;
        let own: f32 =
            power[bin.saturating_sub(lobe)..power.len().min(bin + lobe + 1)].iter().sum();
        let purity = (IMPURE - (1.0 - own / total)) / (IMPURE - PURE);
        (purity > 0.0).then_some(Self { purity: purity.min(1.0), bin, bin_hz })
    }

    /// Leaves only the note in `spectrum`, times `gain`.
    pub fn isolate(&self, spectrum: &mut [Complex32], gain: f32) {
        for (bin, value) in spectrum.iter_mut().enumerate() {
            let distance = bin.abs_diff(self.bin) as f32 * self.bin_hz;
            *value *= gain * (2.0 - distance / SKIRT_HZ).clamp(0.0, 1.0);
        }
    }
}
