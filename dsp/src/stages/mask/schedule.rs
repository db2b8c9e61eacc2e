//! When the windows begin.
//!
//! On a fixed grid, a sound would come out a little differently wherever it lay in the stream: a
//! loop would not join, and a bounce would differ from playback. So the grid starts afresh at each
//! sample that is higher than any just before it, and two runs agree from the first such peak on.

use crate::context::Context;
use crate::realtime::delay_line::DelayLine;
use core::ops::Range;

/// A peak holds the grid for this long, unless a higher one comes.
const HOLD_MS: f64 = 300.0;
/// The peaks of a steady tone differ by less than this, and leave the grid alone.
const HIGHER: f32 = 1.001;

pub struct Schedule {
    /// Windows are this many frames apart: at least half of it, and at most one and a half.
    hop: usize,
    /// A peak holds the grid for this many frames.
    hold: usize,
    state: State,
}

#[derive(Default)]
struct State {
    /// A sample above this starts the grid afresh.
    record: f32,
    /// This many frames have passed since the grid started.
    age: usize,
    /// The next line of the grid is this many frames away.
    wait: usize,
    /// This many frames have passed since the last window.
    gap: usize,
}

impl Schedule {
    pub fn new(context: &Context, hop: usize) -> Self {
        Self { hop, hold: context.frames_in(HOLD_MS), state: State::default() }
    }

    pub fn clear(&mut self) {
        self.state = State::default();
    }

    /// Goes through `frames` of the current chunk, up to the first at which a window is due.
    pub fn next_window(&mut self, inputs: &[DelayLine], frames: Range<usize>) -> Option<usize> {
        let State { record, age, wait, gap } = &mut self.state;
        let mut frame = frames.start;
        while frame < frames.end {
            // Nothing happens before the next line, the end of the hold or a new record.
            let calm = (frames.end - frame).min(*wait).min(self.hold - *age);
            let calm = inputs.iter().fold(calm, |calm, input| {
                count_within(&input.delayed(0)[frame..][..calm], *record)
            });
            (frame, *age, *wait, *gap) = (frame + calm, *age + calm, *wait - calm, *gap + calm);
            if frame == frames.end {
                break;
            }

            if *age == self.hold {
                (*record, *age) = (0.0, 0);
            }
            let peak = inputs.iter().map(|input| input.delayed(0)[frame].abs()).fold(0.0, f32::max);
            if peak > *record {
                // After silence, the windows must not depend on how long it was.
                if *record == 0.0 && *age > 0 {
                    *gap = 0;
                }
                (*record, *age, *wait) = (HIGHER * peak, 0, 0);
            }
            let is_due = *wait == 0 && 2 * *gap >= self.hop;
            *wait = if *wait == 0 { self.hop } else { *wait } - 1;
            (*age, *gap) = (*age + 1, if is_due { 1 } else { *gap + 1 });
            if is_due {
                return Some(frame);
            }
            frame += 1;
        }
        None
    }
}

/// How many of `samples` come before the first that is beyond `level`.
fn count_within(samples: &[f32], level: f32) -> usize {
    let is_beyond = |sample: &f32| sample.abs() > level;
    // A search that cannot stop early vectorises, and mostly there is nothing to find.
    match samples.iter().fold(false, |any, sample| any | is_beyond(sample)) {
        true => samples.iter().take_while(|sample| !is_beyond(sample)).count(),
        false => samples.len(),
    }
}
