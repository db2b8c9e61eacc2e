//! How sound gets from the audio thread to the editor, with no lock and no wait on the way.

use atomic_float::AtomicF32;
use nice_plug_egui::RepaintNotifier;
use rampdrive_dsp::{Engine, Error, Settings};
use rtrb::{Consumer, Producer, RingBuffer};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Several of the editor's frames at any usual rate. When it is full, blocks are left out.
const RING_FRAMES: usize = 16_384;
/// -120 dBFS.
const SILENCE: f32 = 1e-6;
/// How much sound the editor shows. After this much silence it has nothing new to draw.
pub const SHOWN_SECONDS: f64 = 3.0;

/// What the audio thread and the editor share.
#[derive(Default)]
pub struct Feed {
    pub repaint: RepaintNotifier,
    pub watchers: AtomicUsize,
    /// The largest values since the editor took them. They hold even when the ring is full.
    pub input_peak: AtomicF32,
    pub output_peak: AtomicF32,
    /// One less the guard's gain.
    pub guard_cut: AtomicF32,
    /// The audio thread never touches this lock.
    stream: Mutex<Option<Stream>>,
}

pub struct Stream {
    pub rate: f64,
    pub channels: usize,
    /// Frame by frame: every input channel, then every output channel.
    pub samples: Consumer<f32>,
}

impl Feed {
    pub fn stream(&self) -> MutexGuard<'_, Option<Stream>> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An engine that shows its input and output to the editor while that is open.
pub struct TappedEngine {
    pub engine: Engine,
    feed: Arc<Feed>,
    samples: Producer<f32>,
    channels: usize,
    shown_frames: usize,
    /// How much more silence is worth sending.
    frames_to_send: usize,
}

impl TappedEngine {
    /// Allocates, so not for the audio thread.
    pub fn new(
        rate: f64,
        channels: usize,
        settings: &Settings,
        feed: &Arc<Feed>,
    ) -> Result<Self, Error> {
        let engine = Engine::new(rate, channels, settings)?;
        let (samples, consumer) = RingBuffer::new(RING_FRAMES * 2 * channels);
        *feed.stream() = Some(Stream { rate, channels, samples: consumer });
        feed.repaint.request_repaint();
        let shown_frames = (SHOWN_SECONDS * rate) as usize;
        Ok(Self { engine, feed: feed.clone(), samples, channels, shown_frames, frames_to_send: 0 })
    }

    pub fn process(&mut self, block: &mut [&mut [f32]]) {
        let Self { engine, feed, samples, channels, .. } = self;
        if feed.watchers.load(Relaxed) == 0 || block.len() != *channels {
            engine.process(block);
            engine.take_guard_gain();
            return;
        }
        let (frames, stride) = (block[0].len(), 2 * *channels);
        let mut room = samples.write_chunk(frames * stride).ok();
        let mut record = |block: &[&mut [f32]], first_slot: usize| {
            if let Some((front, back)) = room.as_mut().map(|room| room.as_mut_slices()) {
                for (slot, channel) in (first_slot..).zip(block) {
                    let frames =
                        front.chunks_exact_mut(stride).chain(back.chunks_exact_mut(stride));
                    frames
                        .zip(&**channel)
                        .for_each(|(frame, &sample)| frame[slot] = finite(sample));
                }
            }
            block.iter().map(|channel| peak(channel)).fold(0.0, f32::max)
        };
        let input_peak = record(block, 0);
        engine.process(block);
        let output_peak = record(block, *channels);

        feed.guard_cut.fetch_max(1.0 - engine.take_guard_gain(), Relaxed);
        if input_peak.max(output_peak) > SILENCE {
            feed.input_peak.fetch_max(input_peak, Relaxed);
            feed.output_peak.fetch_max(output_peak, Relaxed);
            self.frames_to_send = self.shown_frames;
        }
        if self.frames_to_send > 0 {
            self.frames_to_send = self.frames_to_send.saturating_sub(frames);
            if let Some(room) = room {
                room.commit_all();
            }
            feed.repaint.request_repaint();
        }
    }
}

/// Keeps a fault upstream from sticking in the meters.
fn finite(sample: f32) -> f32 {
    if sample.abs() <= 1e6 { sample } else { 0.0 }
}

fn peak(samples: &[f32]) -> f32 {
    // Positive floats sort as their bits do, and an integer maximum vectorises.
    f32::from_bits(samples.iter().map(|&x| finite(x).abs().to_bits()).max().unwrap_or(0))
}
