//! Sample peak, and true peak by the filter printed in ITU-R BS.1770, Annex 2.

const TAPS: usize = 12;
/// Phases 0 and 1, in units of 2^-13. Phases 3 and 2 are the same backwards.
const OUTER_PHASE: [i16; TAPS] = [14, 90, -161, 272, -487, 1125, 7964, -838, 390, -218, 122, -68];
const INNER_PHASE: [i16; TAPS] =
    [-239, 240, -424, 730, -1364, 3810, 6388, -1641, 832, -477, 271, -155];
const UNIT: f32 = 1.0 / 8192.0;
/// No phase's magnitudes add up to more, so a stretch this far under the peak cannot beat it.
const MOST_GAIN: f32 = 2.03;
const STRETCH_FRAMES: usize = 256;

pub struct PeakMeter {
    /// Each channel's last samples, which the filter still needs.
    histories: Vec<[f32; TAPS - 1]>,
    pub peak: f32,
    pub true_peak: f32,
}

impl PeakMeter {
    pub fn new(channels: usize) -> Self {
        Self { histories: vec![[0.0; TAPS - 1]; channels], peak: 0.0, true_peak: 0.0 }
    }

    pub fn add(&mut self, interleaved: &[f64]) {
        let channels = self.histories.len();
        let mut line = [0.0; TAPS - 1 + STRETCH_FRAMES];
        for stretch in interleaved.chunks(STRETCH_FRAMES * channels) {
            let frames = stretch.len() / channels;
            let line = &mut line[..TAPS - 1 + frames];
            for (channel, history) in self.histories.iter_mut().enumerate() {
                line[..TAPS - 1].copy_from_slice(history);
                for (slot, frame) in line[TAPS - 1..].iter_mut().zip(stretch.chunks_exact(channels))
                {
                    *slot = frame[channel] as f32;
                }
                history.copy_from_slice(&line[frames..]);

                let peak = largest(line.iter().map(|sample| sample.abs()));
                self.peak = self.peak.max(peak);
                if peak * MOST_GAIN > self.true_peak {
                    self.true_peak = self.true_peak.max(peak).max(peak_between(line));
                }
            }
        }
    }

    /// Lets the filter ring out into the silence after the end.
    pub fn ring_out(&mut self) {
        self.add(&vec![0.0; TAPS * self.histories.len()]);
    }
}

/// A phase and its mirror image share their work: they are an even part, which weighs the sums of
/// opposite samples, plus or minus an odd part, which weighs their differences.
fn peak_between(line: &[f32]) -> f32 {
    const PARTS: [[[f32; TAPS / 2]; 2]; 2] = [even_and_odd(OUTER_PHASE), even_and_odd(INNER_PHASE)];
    largest(line.array_windows().map(|&[a, b, c, d, e, f, g, h, i, j, k, l]| {
        let sums = [a + l, b + k, c + j, d + i, e + h, f + g];
        let differences = [a - l, b - k, c - j, d - i, e - h, f - g];
        let outer = dot(&PARTS[0][0], &sums).abs() + dot(&PARTS[0][1], &differences).abs();
        let inner = dot(&PARTS[1][0], &sums).abs() + dot(&PARTS[1][1], &differences).abs();
        if outer > inner { outer } else { inner }
    }))
}

const fn even_and_odd(phase: [i16; TAPS]) -> [[f32; TAPS / 2]; 2] {
    let (mut parts, mut tap) = ([[0.0; TAPS / 2]; 2], 0);
    while tap < TAPS / 2 {
        parts[0][tap] = (phase[tap] + phase[TAPS - 1 - tap]) as f32 * UNIT / 2.0;
        parts[1][tap] = (phase[tap] - phase[TAPS - 1 - tap]) as f32 * UNIT / 2.0;
        tap += 1;
    }
    parts
}

#[inline(always)]
fn dot(a: &[f32; TAPS / 2], b: &[f32; TAPS / 2]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4] + a[5] * b[5]
}

/// Magnitudes sort as their bits do, and an integer maximum vectorises.
#[inline(always)]
fn largest(magnitudes: impl Iterator<Item = f32>) -> f32 {
    f32::from_bits(magnitudes.fold(0, |most, next| most.max(next.to_bits() as i32)) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reads_what_the_whole_filter_reads_however_the_input_is_split() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let frames = random.usize(1..2000);
            let mut sound: Vec<f64> = (0..frames).map(|_| 0.2 * (random.f64() - 0.5)).collect();
            // A burst that overshoots all it can, and an earlier sample that invites skipping it.
            let start = random.usize(..frames);
            sound[start / 2] = 0.9;
            for (sample, tap) in sound[start..].iter_mut().zip(INNER_PHASE) {
                *sample = 0.45 * f64::from(tap.signum());
            }
            let padded = [&[0.0; TAPS][..], &sound, &[0.0; TAPS]].concat();
            let mut expected = 0.0_f64;
            for (window, phase) in
                padded.windows(TAPS).flat_map(|w| [(w, OUTER_PHASE), (w, INNER_PHASE)])
            {
                let term = |(sample, tap): (&f64, i16)| sample * f64::from(tap) / 8192.0;
                let forwards: f64 = window.iter().zip(phase).map(term).sum();
                let backwards: f64 = window.iter().rev().zip(phase).map(term).sum();
                expected = expected.max(forwards.abs()).max(backwards.abs()).max(window[0].abs());
            }
            let mut meter = PeakMeter::new(1);
            sound.chunks(random.usize(1..600)).for_each(|block| meter.add(block));
            meter.ring_out();
            assert!((f64::from(meter.true_peak) - expected).abs() < 1e-6);
        }
    }
}
