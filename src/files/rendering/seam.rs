//! Joins a loop whose repeats do not come out alike.
//!
//! Mask works in windows on a fixed grid, which lies differently on each repeat. So a repeat's end
//! leads into the next one's start, and not into its own. Each end is therefore faded over into that
//! of the repeat before, which does lead there. A mix of the two stays under the same ceiling.

use super::pipeline::{Outlet, Stage};
use crate::files::spec::Spec;
use anyhow::Result;
use std::f64::consts::PI;

const FADE_SECONDS: f64 = 0.02;

pub struct Seam {
    channels: usize,
    loop_frames: u64,
    /// The frame of the loop that comes next.
    position: u64,
    pub fade_frames: usize,
    /// The end of the repeat before, as the engine made it.
    last_end: Vec<f64>,
}

impl Seam {
    /// The stream starts where the loop does.
    pub fn new(&Spec { rate, channels, .. }: &Spec, loop_frames: u64) -> Self {
        let fade_frames = loop_frames.min((FADE_SECONDS * f64::from(rate)) as u64) as usize;
        let last_end = vec![0.0; fade_frames * channels];
        Self { channels, loop_frames, position: 0, fade_frames, last_end }
    }
}

impl Stage for Seam {
    fn process(&mut self, mut samples: Vec<f64>, outlet: Outlet) -> Result<()> {
        let fade_start = self.loop_frames - self.fade_frames as u64;
        for frame in samples.chunks_exact_mut(self.channels) {
            if let Some(index) = self.position.checked_sub(fade_start) {
                let share = 0.5 - 0.5 * (PI * (index + 1) as f64 / self.fade_frames as f64).cos();
                for (sample, last) in
                    frame.iter_mut().zip(&mut self.last_end[index as usize * self.channels..])
                {
                    let earlier = std::mem::replace(last, *sample);
                    *sample += share * (earlier - *sample);
                }
            }
            self.position = (self.position + 1) % self.loop_frames.max(1);
        }
        outlet(samples)
    }

    fn finish(&mut self, _: Outlet) -> Result<()> {
        Ok(())
    }
}
