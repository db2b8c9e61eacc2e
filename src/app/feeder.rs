//! A thread that reads the deck ahead of the audio thread, which may not touch files or locks.

use super::deck::SharedDeck;
use super::frame::{Frame, SILENCE};
use rtrb::{Consumer, RingBuffer};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

const BLOCK_FRAMES: usize = 256;
/// Enough to ride out a slow disk, and short enough that Pause feels prompt.
pub const LEAD: Duration = Duration::from_millis(200);
/// Before a new source, so that the old one has left the engine when the meters start again.
const GAP_SECONDS: f64 = 0.08;
const NEVER: u64 = u64::MAX;

/// The audio thread's end. Dropping it ends the feeder.
pub struct Feeder {
    ring: Consumer<Frame>,
    frames_pulled: u64,
    /// The number of the frame with which a new source starts.
    next_source: Arc<AtomicU64>,
    is_starved: bool,
}

impl Feeder {
    /// The ring is full on return.
    pub fn start(deck: SharedDeck, rate: u32, buffer_frames: usize) -> std::io::Result<Self> {
        let frames_in = |seconds: f64| (seconds * f64::from(rate)) as usize;
        let capacity = frames_in(LEAD.as_secs_f64()) + 3 * buffer_frames + BLOCK_FRAMES;
        let (mut producer, ring) = RingBuffer::new(capacity);
        let feeder = Self::reading(ring);
        let gap_frames = frames_in(GAP_SECONDS).next_multiple_of(BLOCK_FRAMES) as u64;
        let (next_source, mut frames_pushed, mut gap_end) = (feeder.next_source.clone(), 0, 0);
        let mut top_up = move || {
            let mut block = [SILENCE; BLOCK_FRAMES];
            while producer.slots() >= BLOCK_FRAMES {
                let mut deck = deck.lock();
                if deck.take_is_new_source() {
                    gap_end = frames_pushed + gap_frames;
                    next_source.store(gap_end, Relaxed);
                }
                match frames_pushed < gap_end {
                    true => deck.rest(&mut block, rate),
                    false => deck.fill(&mut block, rate),
                }
                let _ = producer.push_entire_slice(&block);
                frames_pushed += BLOCK_FRAMES as u64;
            }
            !producer.is_abandoned()
        };
        top_up();
        thread::Builder::new().name("feeder".into()).spawn(move || {
            while top_up() {
                thread::sleep(LEAD / 16);
            }
        })?;
        Ok(feeder)
    }

    pub fn reading(ring: Consumer<Frame>) -> Self {
        Self { ring, frames_pulled: 0, next_source: Arc::new(NEVER.into()), is_starved: false }
    }

    /// Prepares for an output callback of `frames`. Returns whether the ring has just run dry.
    pub fn begin(&mut self, frames: usize) -> bool {
        !std::mem::replace(&mut self.is_starved, self.ring.slots() < frames) && self.is_starved
    }

    /// Whether a new source starts within the next `frames`. Each is told of once.
    pub fn reaches_new_source(&self, frames: usize) -> bool {
        let start = self.next_source.load(Relaxed);
        start < self.frames_pulled + frames as u64
            && self.next_source.compare_exchange(start, NEVER, Relaxed, Relaxed).is_ok()
    }

    pub fn pull(&mut self) -> Frame {
        self.ring.pop().inspect(|_| self.frames_pulled += 1).unwrap_or(SILENCE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::signals::Signal;

    #[test]
    fn a_new_source_is_told_of_where_it_starts_once_the_old_one_has_died_away() {
        let deck = SharedDeck::default();
        deck.lock().play(Some(Signal::Tone));
        let mut feeder = Feeder::start(deck.clone(), 8000, 64).unwrap();
        deck.lock().play(Some(Signal::Sweep));
        let (mut heard, mut starts) = (Vec::new(), Vec::new());
        while heard.len() < 5000 {
            if feeder.ring.is_empty() {
                thread::sleep(LEAD / 16);
                continue;
            }
            starts.extend(feeder.reaches_new_source(1).then_some(heard.len()));
            heard.push(feeder.pull()[0].abs());
        }
        // The second has replaced the first if it came before that was reached.
        let (before, after) = heard.split_at(*starts.last().unwrap());
        let peak = |sound: &[f32]| sound.iter().copied().fold(0.0, f32::max);
        assert!(starts.len() <= 2 && peak(before) > 0.3, "{starts:?}");
        assert!(peak(&before[before.len() - 400..]) < 1e-5 && peak(&after[..40]) > 0.01);
    }
}
