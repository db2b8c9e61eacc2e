//! A window that holds one pure note has nothing to hide an error behind.
//!
//! There the solver would trade a little level for sidebands that depend on where the samples and
//! the windows fall. So such a note is simply turned down, and what is far from it is left alone.

use super::fft::Complex32;

/// All within this many Hz of the strongest bin is the note. It is turned down as one, and nothing
/// beyond twice that is.
const SKIRT_HZ: f32 = 400.0;
/// With this share of the power elsewhere, -50 dB, the window is one note.
const PURE: f32 = 1e-5;
/// With this share, -44 dB, it is not. Even quiet cymbals hide enough for a bass to get louder.
const IMPURE: f32 = 4e-5;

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
        let skirt = (SKIRT_HZ / bin_hz) as usize;
        let (below, above) = (bin.saturating_sub(skirt), power.len().min(bin + skirt + 1));
        let elsewhere: f32 = power[..below].iter().chain(&power[above..]).sum();
        let purity = (IMPURE - elsewhere / total) / (IMPURE - PURE);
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
