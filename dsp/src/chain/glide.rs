//! Moves the ramps of some stages along, and lets them rest.

use crate::context::Context;
use crate::realtime::CHUNK;
use crate::stages::Stage;

#[derive(Default)]
pub struct Glide {
    is_moving: bool,
}

impl Glide {
    /// To be called when the stages have been reset or set.
    pub fn wake(&mut self) {
        self.is_moving = true;
    }

    /// Whether anything changes within the current chunk.
    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// A chunk must not be longer than this. Chunks end where a ramp does, so that the quicker
    /// ways for resting values begin on the same frame whatever the block size is.
    #[inline(always)]
    pub fn frames_to_next_turn(&self, stages: &mut impl Stage) -> usize {
        match self.is_moving {
            true => stages.ramps().map(|ramp| ramp.frames_to_next_turn()).fold(CHUNK, usize::min),
            false => CHUNK,
        }
    }

    /// Begins a chunk of `frames`. Returns for how many frames the ramps have new values, if any.
    #[inline(always)]
    pub fn advance(
        &mut self,
        context: &Context,
        stages: &mut impl Stage,
        frames: usize,
    ) -> Option<usize> {
        if !self.is_moving {
            return None;
        }
        self.is_moving = stages.ramps().fold(false, |is_moving, ramp| {
            ramp.advance(frames);
            is_moving || !ramp.is_settled()
        });
        let frames = if self.is_moving { frames } else { CHUNK };
        stages.follow_ramps(context, frames);
        Some(frames)
    }
}
