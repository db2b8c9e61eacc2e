//! Keeps the guard's gain still on a steady note.
//!
//! A gain that follows each peak of a tone modulates it, and that sounds like aliasing. A long
//! hold cures it but makes drums quieter. So the hold applies only while the recent past has
//! reached the same peak again and again.

use crate::realtime::frames_in;

const SLOT_MS: f64 = 4.0;
/// Each half spans 32 ms: a whole cycle of the lowest notes.
const SLOTS: usize = 16;
/// Halves whose peaks are this close are the same note.
const SAME_NOTE: f32 = 1.01;
/// A held peak survives dips this small, which come from where the samples fall on the wave.
const SAME_PEAK: f32 = 1.001;

pub struct Sustain {
    /// The largest over in each slot, the newest first.
    peaks: [f32; SLOTS],
    slot_frames: usize,
    elapsed: usize,
    held: f32,
}

impl Sustain {
    pub fn new(sample_rate: f64) -> Self {
        let slot_frames = frames_in(SLOT_MS, sample_rate);
        Self { peaks: [1.0; SLOTS], slot_frames, elapsed: 0, held: 1.0 }
    }

    pub fn clear(&mut self) {
        (self.peaks, self.elapsed, self.held) = ([1.0; SLOTS], 0, 1.0);
    }

    pub fn is_at_rest(&self) -> bool {
        self.held == 1.0 && self.peaks.iter().fold(true, |all, &peak| all & (peak == 1.0))
    }

    /// What `raise` would do at rest with nothing over.
    pub fn skip(&mut self, frames: usize) {
        self.elapsed = (self.elapsed + frames) % self.slot_frames;
    }

    /// Lifts `overs`, which are at least 1, to the peak of the note being held.
    pub fn raise(&mut self, mut overs: &mut [f32]) {
        while !overs.is_empty() {
            let (slot, rest) = overs.split_at_mut(overs.len().min(self.slot_frames - self.elapsed));
            self.peaks[0] = self.peaks[0].max(largest(slot));
            slot.iter_mut().for_each(|over| *over = over.max(self.held));
            self.elapsed += slot.len();
            if self.elapsed == self.slot_frames {
                self.close_slot();
            }
            overs = rest;
        }
    }

    fn close_slot(&mut self) {
        let (newer, older) = self.peaks.split_at(SLOTS / 2);
        let (newer, older) = (largest(newer), largest(older));
        let (low, high) = (newer.min(older), newer.max(older));
        if low == 1.0 || high > low * SAME_NOTE {
            self.held = 1.0;
        } else if !(high..=high * SAME_PEAK).contains(&self.held) {
            self.held = high;
        }
        self.peaks.copy_within(..SLOTS - 1, 1);
        (self.peaks[0], self.elapsed) = (1.0, 0);
    }
}

/// Positive floats sort as their bits do, and an integer maximum vectorises.
fn largest(overs: &[f32]) -> f32 {
    f32::from_bits(overs.iter().fold(0, |most, over| most.max(over.to_bits() as i32)) as u32)
}
