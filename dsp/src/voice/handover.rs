//! Hands the output over between the plain input and the oversampled path.
//!
//! Where a hard curve is not reached, all that oversampling does is filter the input. So there the
//! input itself goes out, exactly. The way down gives notice of a clip, and in that time the output
//! fades to the oversampled path. The two differ only above the passband, so the fade is silent.

use crate::realtime::peaks::{FrameSet, first_frames};

#[derive(Clone, Copy, Default)]
pub struct Handover {
    fade: usize,
    hold: usize,
    /// From 0, the input, to `fade`, the oversampled path.
    position: usize,
    /// The frames for which the last over still calls for the oversampled path.
    held: usize,
}

impl Handover {
    /// Each over starts a fade of `fade` frames, and the way back starts `hold` frames after it.
    pub fn new(fade: usize, hold: usize, starts_oversampled: bool) -> Self {
        Self { fade, hold, position: if starts_oversampled { fade } else { 0 }, held: 0 }
    }

    /// Whether the input goes out until the next over.
    pub fn is_idle(&self) -> bool {
        self.position == 0 && self.held == 0
    }

    /// Moves `oversampled` towards `input` times `gain`, away from `overs`.
    pub fn blend(&mut self, overs: FrameSet, oversampled: &mut [f32], input: &[f32], gain: f32) {
        let mut frame = 0;
        while frame < oversampled.len() {
            let (overs, left) = (overs >> frame, oversampled.len() - frame);
            let run = if self.position == self.fade && self.held > 0 {
                let run = self.held.min(left);
                self.held = match (overs & first_frames(run)).checked_ilog2() {
                    Some(last) => self.hold - (run - 1 - last as usize),
                    None => self.held - run,
                };
                run
            } else if self.is_idle() && overs & 1 == 0 {
                let run = left.min(overs.trailing_zeros() as usize);
                pass(&input[frame..], gain, &mut oversampled[frame..][..run]);
                run
            } else {
                let share = self.step(overs & 1 == 1);
                let (wet, plain) = (&mut oversampled[frame], input[frame] * gain);
                *wet += (plain - *wet) * (1.0 - share);
                1
            };
            frame += run;
        }
    }

    /// Moves on by one frame, and gives the share of the oversampled path.
    fn step(&mut self, is_over: bool) -> f32 {
        self.position = match is_over || self.held > 0 {
            true => self.fade.min(self.position + 1),
            false => self.position.saturating_sub(1),
        };
        self.held = if is_over { self.hold } else { self.held.saturating_sub(1) };
        let way = self.position as f32 / self.fade as f32;
        way * way * (3.0 - 2.0 * way)
    }
}

/// `input` times `gain`. At 1 it leaves every bit alone.
#[inline(always)]
pub fn pass(input: &[f32], gain: f32, output: &mut [f32]) {
    if gain == 1.0 {
        output.copy_from_slice(&input[..output.len()]);
    } else {
        output.iter_mut().zip(input).for_each(|(output, sample)| *output = sample * gain);
    }
}
