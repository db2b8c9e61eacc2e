//! Keeps the guard's gain from following the wave of a note.
//!
//! A gain that follows each peak of a tone modulates it. A long hold cures that, but makes drums
//! quieter. So there is a hold only for overs that have kept coming for a whole cycle, in two cases:
//!
//! - The peak is the same again and again. That is a steady tone, and the gain stands still.
//! - The overs are wide or even, unlike the spikes that downsampling leaves. That is a note that is
//!   too loud, and the gain follows its level slowly.
//!
//! The slots of time start afresh at the first over after a pause, so a sound is treated alike
//! wherever it lies in the stream.

use super::slots::{Halves, SLOT_MS, Slots};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::peaks::{FrameSet, first_frames};
use crate::realtime::simd::*;
use crate::realtime::{CHUNK, frames_in, larger};

/// Halves whose peaks are this close are the same note.
const SAME_NOTE: f32 = 1.01;
/// A held peak survives dips this small, which come from where the samples fall on the wave.
const SAME_PEAK: f32 = 1.001;
/// An over's wide part is the least of this many overs, one sample at 48 kHz apart.
const WIDTH: usize = 6;
/// A note's wide part, or its least slot, is over by at least this share of what its peak is.
const EVEN: f32 = 0.75;
/// The share of the way down that the floor takes in each slot, and a step more, so that it arrives.
const RELEASE: f32 = 0.15;
const LEAST_RELEASE: f32 = 2e-4;

pub struct Sustain {
    slot_frames: usize,
    /// This many frames of the current slot have passed.
    elapsed: usize,
    /// This many frames have passed since the last over, counted up to a slot.
    pause: usize,
    peaks: Slots,
    /// A steady tone is this many times over the ceiling. It is 1 where there is none.
    steady: f32,
    overs: DelayLine,
    /// The overs that make a wide part are this many frames apart.
    stride: usize,
    wide_peaks: Slots,
    /// A note is this many times over the ceiling, at the start and at the end of this slot.
    floor: (f32, f32),
}

impl Sustain {
    pub fn new(sample_rate: f64) -> Self {
        let stride = (libm::round(sample_rate / 48e3) as usize).max(1);
        let slot_frames = frames_in(SLOT_MS, sample_rate);
        Self {
            slot_frames,
            pause: slot_frames,
            elapsed: 0,
            peaks: Slots::EMPTY,
            steady: 1.0,
            overs: DelayLine::new((WIDTH - 1) * stride),
            stride,
            wide_peaks: Slots::EMPTY,
            floor: (1.0, 1.0),
        }
    }

    pub fn clear(&mut self) {
        (self.peaks, self.wide_peaks) = (Slots::EMPTY, Slots::EMPTY);
        (self.elapsed, self.steady, self.floor) = (0, 1.0, (1.0, 1.0));
        self.pause = self.slot_frames;
        self.overs.clear();
    }

    pub fn is_at_rest(&self) -> bool {
        self.steady == 1.0 && self.floor == (1.0, 1.0) && self.peaks.is_empty()
    }

    /// Lifts `overs`, which are above 1 in the frames `over` and else 1, to the note being held.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, simd: S, overs: &mut [f32], over: FrameSet) {
        let mut start = 0;
        while start < overs.len() {
            let frames = self.next_run(over >> start, overs.len() - start);
            let run = &mut overs[start..][..frames];
            self.note(simd, run);
            if self.steady > 1.0 || self.floor != (1.0, 1.0) {
                for (frame, over) in run.iter_mut().enumerate() {
                    let floor = self.floor_at((self.elapsed + frame) as i32);
                    *over = larger(larger(*over, self.steady), floor);
                }
            }
            (start, self.elapsed) = (start + frames, self.elapsed + frames);
            if self.elapsed == self.slot_frames {
                self.close_slot();
            }
        }
    }

    /// How many of the `available` frames belong to the current slot.
    #[inline(always)]
    fn next_run(&mut self, over: FrameSet, available: usize) -> usize {
        let first = over.trailing_zeros() as usize;
        let ends_pause = self.pause + first >= self.slot_frames;
        if ends_pause && first == 0 {
            (self.floor.0, self.elapsed) = (self.floor_at(self.elapsed as i32), 0);
        }
        let frames = available.min(self.slot_frames - self.elapsed);
        let frames = if ends_pause && first > 0 { frames.min(first) } else { frames };
        self.pause = match (over & first_frames(frames)).checked_ilog2() {
            Some(last) => frames - 1 - last as usize,
            None => self.slot_frames.min(self.pause + frames),
        };
        frames
    }

    #[inline(always)]
    fn floor_at(&self, frame: i32) -> f32 {
        let (from, to) = self.floor;
        from + (to - from) / self.slot_frames as f32 * frame as f32
    }

    #[inline(always)]
    fn note<S: Simd>(&mut self, simd: S, overs: &[f32]) {
        self.peaks.note(overs);
        self.overs.chunk_mut()[..overs.len()].copy_from_slice(overs);
        let mut wide = [0.0; CHUNK];
        for frame in vector_starts(simd, overs.len()) {
            let mut least = load(simd, self.overs.delayed(0), frame);
            for tap in 1..WIDTH {
                least = least.min(load(simd, self.overs.delayed(tap * self.stride), frame));
            }
            store(least, &mut wide, frame);
        }
        self.wide_peaks.note(&wide[..overs.len()]);
        self.overs.advance(overs.len());
    }

    fn close_slot(&mut self) {
        self.elapsed = 0;
        let Halves { newer, older, least_of_newer } = self.peaks.close();
        let (low, high) = (newer.min(older), newer.max(older));
        if low == 1.0 || high > low * SAME_NOTE {
            self.steady = 1.0;
        } else if !(high..=high * SAME_PEAK).contains(&self.steady) {
            self.steady = high;
        }

        let wide = self.wide_peaks.close().newer;
        let is_note = older > 1.0 && wide.max(least_of_newer) - 1.0 > EVEN * (newer - 1.0);
        let (target, floor) = (if is_note { newer.max(self.steady) } else { 1.0 }, self.floor.1);
        // In terms of gain, so that the way back takes no longer from a larger over.
        let released = 1.0 / ((1.0 - RELEASE) / floor + RELEASE / target + LEAST_RELEASE);
        self.floor = (floor, released.max(target));
    }
}
