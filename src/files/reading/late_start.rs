//! A film's sound that starts after its picture, with silence before it.

use super::format::{Format, GAP_BLOCK_FRAMES, Notes, Opened};
use anyhow::Result;

/// A later start is more likely a fault in the time stamps.
const LATEST_SECONDS: f64 = 600.0;

struct LateStart {
    sound: Box<dyn Format>,
    channels: usize,
    lead_frames: u64,
    frames_left: u64,
}

pub fn delay(opened: Opened, seconds: f64, notes: &mut Notes) -> Opened {
    let Opened { format: sound, mut spec, slack } = opened;
    let mut lead_frames = (seconds * f64::from(spec.rate)).round() as u64;
    if seconds > LATEST_SECONDS {
        notes.fault(&format!("has its sound {seconds:.0} s after its start, which are left out"));
        lead_frames = 0;
    }
    spec.frames = spec.frames.map(|frames| frames.saturating_add(lead_frames));
    let late = LateStart { sound, channels: spec.channels, lead_frames, frames_left: lead_frames };
    Opened { format: Box::new(late), spec, slack }
}

impl Format for LateStart {
    fn read(&mut self, samples: &mut Vec<f64>, notes: &mut Notes) -> Result<()> {
        if self.frames_left == 0 {
            return self.sound.read(samples, notes);
        }
        let frames = self.frames_left.min(GAP_BLOCK_FRAMES);
        samples.resize(frames as usize * self.channels, 0.0);
        self.frames_left -= frames;
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        self.frames_left = self.lead_frames.saturating_sub(frame);
        self.sound.seek(frame.saturating_sub(self.lead_frames))
    }
}
