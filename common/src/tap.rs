//! How sound gets from the audio thread to the editor, with no lock and no wait on the way.

mod listening;

use atomic_float::AtomicF32;
use listening::ListeningGain;
use nice_plug_egui::RepaintNotifier;
use rampdrive_dsp::{Engine, Error, Settings};
use rtrb::{Consumer, Producer, RingBuffer};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Many of the editor's frames. When the ring is full, sound is left out.
const RING_SECONDS: f64 = 0.5;
/// -120 dBFS.
const SILENCE: f32 = 1e-6;
/// Silence is sent until the short-term loudness has emptied. After that the editor can rest.
const TRAILING_SECONDS: f64 = 3.2;
/// How often the engine is asked what it has taken off.
const STEP_FRAMES: usize = 128;
/// How often sound asks for a frame while someone works in the editor.
const ATTENDED_FRAMES_PER_SECOND: f64 = 30.0;
/// The same for every other open editor, since frames are most of what one costs.
const UNATTENDED_FRAMES_PER_SECOND: f64 = 12.0;
/// The engine's limit.
const MOST_CHANNELS: usize = 32;

/// What the audio thread and the editor share.
#[derive(Default)]
pub struct Feed {
    pub repaint: RepaintNotifier,
    pub watchers: AtomicUsize,
    /// Whether the pointer is on the editor, or its keys were just used.
    pub is_attended: AtomicBool,
    pub peaks: Peaks,
    /// Set when sound did not fit in the ring. Nothing more is sent until the editor has emptied
    /// the ring and cleared this, so that it knows where the gap lies.
    pub has_gap: AtomicBool,
    /// Set by [`start_afresh`](Self::start_afresh), until the editor has seen it.
    pub is_new_sound: AtomicBool,
    /// The gain that Match wants, which is zero while it is off.
    pub match_db: AtomicF32,
    /// The audio thread never touches this lock.
    stream: Mutex<Option<Stream>>,
}

/// The largest values since the editor took them. They hold even when the ring is full.
#[derive(Default)]
pub struct Peaks {
    /// Each left and right.
    pub input: [AtomicF32; 2],
    pub output: [AtomicF32; 2],
    /// One less the guard's gain.
    pub guard_cut: AtomicF32,
    pub clipped_db: AtomicF32,
    pub bands_db: [AtomicF32; 4],
    pub last_db: AtomicF32,
}

pub struct Stream {
    pub rate: f64,
    pub channels: usize,
    /// Frame by frame: every input channel, every output channel, and the dB that were clipped.
    pub samples: Consumer<f32>,
}

impl Feed {
    /// How often a window looks for [`repaint`](Self::repaint), which limits automation's frames too.
    pub const POLL_INTERVAL: Duration = Duration::from_millis(30);

    /// The time between the frames that sound asks for.
    pub fn frame_seconds(&self) -> f64 {
        match self.is_attended.load(Relaxed) {
            true => ATTENDED_FRAMES_PER_SECOND.recip(),
            false => UNATTENDED_FRAMES_PER_SECOND.recip(),
        }
    }

    pub fn stream(&self) -> MutexGuard<'_, Option<Stream>> {
        self.stream.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Clears the meters' holds and loudness, for a new file. The audio thread may call it.
    pub fn start_afresh(&self) {
        self.is_new_sound.store(true, Relaxed);
        self.repaint.request_repaint();
    }
}

/// An engine that shows its input and output to the editor while that is open, and then applies
/// Match.
pub struct TappedEngine {
    pub engine: Engine,
    /// Whether a host is bouncing, which Match must stay out of.
    pub is_offline: bool,
    is_bypassed: bool,
    listening: ListeningGain,
    feed: Arc<Feed>,
    samples: Producer<f32>,
    channels: usize,
    trailing_frames: usize,
    /// How much more silence is worth sending.
    frames_to_send: usize,
    was_watched: bool,
    rate: f64,
    frames_to_repaint: usize,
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
        let (samples, consumer) =
            RingBuffer::new((RING_SECONDS * rate) as usize * (2 * channels + 1));
        *feed.stream() = Some(Stream { rate, channels, samples: consumer });
        feed.repaint.request_repaint();
        Ok(Self {
            engine,
            is_offline: false,
            is_bypassed: settings.bypass,
            listening: ListeningGain::new(rate),
            feed: feed.clone(),
            samples,
            channels,
            trailing_frames: (TRAILING_SECONDS * rate) as usize,
            frames_to_send: 0,
            was_watched: false,
            rate,
            frames_to_repaint: 0,
        })
    }

    pub fn set(&mut self, settings: &Settings) {
        self.engine.set(settings);
        self.is_bypassed = settings.bypass;
    }

    pub fn reset(&mut self) {
        self.engine.reset();
        self.listening.reset();
    }

    pub fn process(&mut self, block: &mut [&mut [f32]]) {
        let is_watched = self.feed.watchers.load(Relaxed) > 0 && block.len() == self.channels;
        if !std::mem::replace(&mut self.was_watched, is_watched) && is_watched {
            // What the engine has kept is from before the editor opened.
            let _ = (self.engine.take_guard_gain(), self.engine.take_clipped());
        }
        let frames = block.iter().map(|channel| channel.len()).min().unwrap_or(0);
        if is_watched {
            for start in (0..frames).step_by(STEP_FRAMES) {
                self.step(block, start..frames.min(start + STEP_FRAMES));
            }
        } else {
            self.engine.process(block);
        }
        if self.is_offline {
            self.listening.reset();
        } else {
            self.listening.aim(self.feed.match_db.load(Relaxed), self.is_bypassed);
            self.listening.process(block, frames);
        }
    }

    fn step(&mut self, block: &mut [&mut [f32]], frames: Range<usize>) {
        let Self { engine, feed, samples, channels, .. } = self;
        let mut parts = block.iter_mut().map(|channel| &mut channel[frames.clone()]);
        let mut parts: [_; MOST_CHANNELS] =
            std::array::from_fn(|_| parts.next().unwrap_or_default());
        let (block, stride) = (&mut parts[..*channels], 2 * *channels + 1);

        let mut room = samples.write_chunk(frames.len() * stride).ok();
        room.take_if(|_| feed.has_gap.load(Relaxed));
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
        };
        let peaks_of = |block: &[&mut [f32]]| by_side(block.iter().map(|channel| peak(channel)));
        record(block, 0);
        let input = peaks_of(block);
        engine.process(block);
        record(block, *channels);
        let (output, clipped) = (peaks_of(block), engine.take_clipped());
        record(&[&mut [clipped.total_db; STEP_FRAMES]], 2 * *channels);

        let peaks = &feed.peaks;
        peaks.guard_cut.fetch_max(1.0 - engine.take_guard_gain(), Relaxed);
        if input.iter().chain(&output).any(|&peak| peak > SILENCE) {
            for side in 0..2 {
                peaks.input[side].fetch_max(input[side], Relaxed);
                peaks.output[side].fetch_max(output[side], Relaxed);
            }
            peaks.clipped_db.fetch_max(clipped.total_db, Relaxed);
            peaks.last_db.fetch_max(clipped.last_db, Relaxed);
            for (peak, db) in peaks.bands_db.iter().zip(clipped.bands_db) {
                peak.fetch_max(db, Relaxed);
            }
            if room.is_none() {
                feed.has_gap.store(true, Relaxed);
            }
            self.frames_to_send = self.trailing_frames;
        }
        if self.frames_to_send > 0 {
            self.frames_to_send = self.frames_to_send.saturating_sub(frames.len());
            if let Some(room) = room {
                room.commit_all();
            }
            if self.frames_to_repaint == 0 || self.frames_to_send == 0 {
                self.frames_to_repaint = (feed.frame_seconds() * self.rate) as usize;
                feed.repaint.request_repaint();
            }
        }
        self.frames_to_repaint = self.frames_to_repaint.saturating_sub(frames.len());
    }
}

/// Whether a channel shows on the left meter and on the right. Mono, centre and LFE show on both.
pub fn sides_of(channel: usize, channels: usize) -> [bool; 2] {
    let is_central = channels == 1 || channels >= 6 && matches!(channel, 2 | 3);
    [0, 1].map(|side| is_central || channel % 2 == side)
}

/// The highest of the channels' `peaks`, left and right.
pub fn by_side(peaks: impl ExactSizeIterator<Item = f32>) -> [f32; 2] {
    let channels = peaks.len();
    peaks.enumerate().fold([0.0; 2], |highest, (channel, peak)| {
        let sides = sides_of(channel, channels);
        [0, 1].map(|side| if sides[side] { highest[side].max(peak) } else { highest[side] })
    })
}

/// Keeps a fault upstream from sticking in the meters.
fn finite(sample: f32) -> f32 {
    if sample.abs() <= 1e6 { sample } else { 0.0 }
}

fn peak(samples: &[f32]) -> f32 {
    // Positive floats sort as their bits do, and an integer maximum vectorises.
    f32::from_bits(samples.iter().map(|&x| finite(x).abs().to_bits()).max().unwrap_or(0))
}
