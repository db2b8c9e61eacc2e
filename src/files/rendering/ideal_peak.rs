//! The peak that an ideal converter would reach, where that is above what meters read.
//!
//! The filters of meters, and of the guard, are too short to follow sound just under half the rate.
//! This one is long, and runs only where there is such sound. It doubles the rate, after which a
//! sine through three samples finds the crest.

use std::array;
use std::f32::consts::PI;

/// The filter has so many taps on each side.
const REACH: usize = 128;
const STRETCH_FRAMES: usize = 256;
/// A window this long takes in the top eighth of the band.
const PROBE_FRAMES: usize = 32;
/// On noise, cymbals and drums, meters miss under half of what the probe reads.
const MISSED_SHARE: f32 = 0.6;

pub struct IdealPeakMeter {
    /// Each channel's samples that are yet to be looked at, after the [`REACH`] before them.
    lines: Vec<Vec<f32>>,
    taps: [f32; REACH],
    probe: [f32; PROBE_FRAMES],
    /// A miss smaller than this is of no interest.
    least_miss: f32,
    /// The highest in the stretches that were looked at.
    peak: f32,
}

impl IdealPeakMeter {
    pub fn new(channels: usize, least_miss: f32) -> Self {
        let sign = |index: usize| if index.is_multiple_of(2) { 1.0 } else { -1.0 };
        let taps = array::from_fn(|index| {
            let distance = index as f32 + 0.5;
            // Only the outer quarter fades, since more would cost the very treble that this is for.
            let outer = (4.0 * distance / REACH as f32 - 3.0).max(0.0);
            sign(index) / (PI * distance) * (0.5 + 0.5 * (PI * outer).cos())
        });
        let probe = array::from_fn(|index| {
            let hann = 1.0 - (2.0 * PI * (index as f32 + 0.5) / PROBE_FRAMES as f32).cos();
            sign(index) * hann / PROBE_FRAMES as f32
        });
        Self { lines: vec![Vec::new(); channels], taps, probe, least_miss, peak: 0.0 }
    }

    pub fn add(&mut self, interleaved: &[f64]) {
        let mut lines = std::mem::take(&mut self.lines);
        let channels = lines.len();
        for (channel, line) in lines.iter_mut().enumerate() {
            line.extend(interleaved.chunks_exact(channels).map(|frame| frame[channel] as f32));
            let mut start = 0;
            while let Some(span) = line.get(start..start + STRETCH_FRAMES + 2 * REACH) {
                self.look_at(span);
                start += STRETCH_FRAMES;
            }
            line.drain(..start);
        }
        self.lines = lines;
    }

    /// The first and last [`REACH`] frames are left out, since what lies beyond them is not known.
    pub fn finish(mut self) -> f32 {
        let lines = std::mem::take(&mut self.lines);
        lines.iter().filter(|line| line.len() > 2 * REACH).for_each(|line| self.look_at(line));
        self.peak
    }

    fn look_at(&mut self, span: &[f32]) {
        let count = span.len() - 2 * REACH + 1;
        let near = &span[REACH - PROBE_FRAMES..][..count + 2 * PROBE_FRAMES];
        let mut windows = near.array_windows().step_by(PROBE_FRAMES / 2);
        if windows.all(|window| self.probed(window) * MISSED_SHARE < self.least_miss) {
            return;
        }
        // The point before each sample of the stretch, and one more after the last.
        let mut between = [0.0; STRETCH_FRAMES + 1];
        for (index, [near, far]) in self.taps.as_chunks().0.iter().enumerate() {
            let before = span[REACH - 2 - 2 * index..].array_windows();
            let after = span[REACH + 2 * index..].array_windows();
            for ((sum, [a, b]), [c, d]) in between.iter_mut().zip(before).zip(after) {
                *sum += near * (b + c) + far * (a + d);
            }
        }
        for (&[a, c], &[b, d]) in
            between[..count].array_windows().zip(span[REACH..].array_windows())
        {
            // At twice the rate, a crest is at most 3 dB above the sample nearest to it.
            if b.abs().max(c.abs()) * 1.42 > self.peak {
                self.peak = self.peak.max(crest(a, b, c)).max(crest(b, c, d));
            }
        }
    }

    /// The level near half the rate.
    fn probed(&self, window: &[f32; PROBE_FRAMES]) -> f32 {
        let term = |index: usize| window[index] * self.probe[index];
        let sums: [f32; 8] =
            array::from_fn(|i| term(i) + term(i + 8) + term(i + 16) + term(i + 24));
        sums.iter().sum::<f32>().abs()
    }
}

/// Of the sine through three samples, if the middle one is the highest.
fn crest(before: f32, middle: f32, after: f32) -> f32 {
    let cosine = ((before + after) / (2.0 * middle)).max(0.0);
    if middle.abs() < before.abs().max(after.abs()) || cosine >= 1.0 {
        return middle.abs();
    }
    (middle * middle + (after - before).powi(2) / (4.0 * (1.0 - cosine * cosine))).sqrt()
}
