//! A thread that reads the deck ahead of the audio thread, which may not touch files or locks.

use super::deck::SharedDeck;
use super::{Frame, SILENCE};
use rtrb::{Consumer, RingBuffer};
use std::thread;
use std::time::Duration;

const BLOCK_FRAMES: usize = 256;
/// Enough to ride out a slow disk, and short enough that Pause feels prompt.
pub const LEAD: Duration = Duration::from_millis(200);

/// The ring is full on return. The thread ends when the consumer is dropped.
pub fn start(
    deck: SharedDeck,
    rate: u32,
    buffer_frames: usize,
) -> std::io::Result<Consumer<Frame>> {
    let lead_frames = (LEAD.as_secs_f64() * f64::from(rate)) as usize;
    let (mut producer, consumer) = RingBuffer::new(lead_frames + 3 * buffer_frames + BLOCK_FRAMES);
    let mut top_up = move || {
        let mut block = [SILENCE; BLOCK_FRAMES];
        while producer.slots() >= BLOCK_FRAMES {
            deck.lock().fill(&mut block, rate);
            let _ = producer.push_entire_slice(&block);
        }
        !producer.is_abandoned()
    };
    top_up();
    thread::Builder::new().name("feeder".into()).spawn(move || {
        while top_up() {
            thread::sleep(LEAD / 16);
        }
    })?;
    Ok(consumer)
}
