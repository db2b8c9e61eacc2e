//! Plays automation as VST3 defines it: the points of a queue are joined by straight lines.
//!
//! The framework plays each point as a step, so a fade depends on the size of the blocks. Here a
//! line is read on a grid that knows nothing of blocks, and a step is taken on its own frame.
//!
//! A host also sets each value through the controller, earlier or later than the sound has it. So
//! the sound of a parameter that is being automated stays pinned to its points.

use crate::values::{Value, Values};
use atomic_float::AtomicF32;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::{ComRef, Steinberg::kResultOk};
use rampdrive_common::params::ALL;
use std::ops::Range;
use std::sync::atomic::{AtomicI32, AtomicU32, Ordering::Relaxed};

/// How many frames lie between two readings of a line. The engine glides from one to the next.
const GRID_FRAMES: u32 = 32;
/// Any new value starts the engine's glide of 20 ms afresh, which at the end of a quick fade would
/// let a host's rounding decide how it ends. So a move of less than this share waits for the glide.
const LEAST_MOVE: f32 = 1e-4;
const SETTLING_SECONDS: f32 = 0.025;
/// How long after its last point a parameter counts as being automated. It is longer than hosts
/// process ahead of what they show.
const HOLD_SECONDS: f32 = 1.0;

/// What is carried from block to block.
pub struct Automation {
    rate: AtomicF32,
    /// The frames since the sound began. It wraps around.
    clock: AtomicU32,
    /// In the order of [`ALL`].
    tracks: [Track; ALL.len()],
}

#[derive(Default)]
struct Track {
    last_point: AtomicF32,
    /// The share that was last pinned from here. Any other pin means that the value was set since.
    played: AtomicF32,
    /// On the clock.
    played_at: AtomicU32,
    hold_frames_left: AtomicI32,
}

#[derive(Clone, Copy)]
struct Point {
    frame: i32,
    share: f32,
}

/// One parameter's way through one block.
struct Cursor<'a> {
    value: &'a Value,
    track: &'a Track,
    queue: Option<(ComRef<'a, IParamValueQueue>, Range<i32>)>,
    from: Point,
    to: Option<Point>,
    has_points: bool,
}

impl Automation {
    pub fn new() -> Self {
        Self { rate: 0.0.into(), clock: 0.into(), tracks: ALL.map(|_| Track::default()) }
    }

    pub fn set_rate(&self, rate: f64) {
        self.rate.store(rate as f32, Relaxed);
    }

    /// For when the sound starts afresh.
    pub fn reset(&self, values: &Values) {
        self.clock.store(0, Relaxed);
        self.tracks.iter().for_each(|track| track.hold_frames_left.store(0, Relaxed));
        values.iter().for_each(Value::unpin);
    }

    /// Moves the values through one block, and gives `play` the stretches in which they stand still.
    ///
    /// # Safety
    /// `data` is as a host passes it.
    pub unsafe fn run(
        &self,
        data: &ProcessData,
        values: &Values,
        is_offline: bool,
        mut play: impl FnMut(Range<usize>),
    ) {
        // SAFETY: framework glue, by the caller's promise.
        let mut queues = unsafe { queues_of(data, values) }.into_iter();
        let mut all = values.iter().zip(&self.tracks);
        let mut cursors: [Option<Cursor>; ALL.len()] = std::array::from_fn(|_| {
            let ((value, track), queue) = all.next().zip(queues.next())?;
            Cursor::new(value, track, queue)
        });

        let (rate, length, mut start) = (self.rate.load(Relaxed), data.numSamples.max(0), 0);
        while start < length {
            let (clock, mut end) = (self.clock.load(Relaxed), length);
            let next_line = start.saturating_add_unsigned(GRID_FRAMES - clock % GRID_FRAMES);
            for cursor in cursors.iter_mut().flatten() {
                cursor.advance(start, clock, (SETTLING_SECONDS * rate) as u32);
                end = end.min(cursor.next_stop(next_line));
            }
            play(start as usize..end as usize);
            self.clock.fetch_add(end.abs_diff(start), Relaxed);
            start = end;
        }

        // A bounce runs ahead of the controller by any amount.
        let elapsed = if is_offline { 0 } else { length };
        for cursor in cursors.into_iter().flatten() {
            cursor.finish(length, elapsed, (HOLD_SECONDS * rate) as i32);
        }
    }
}

/// In the order of [`ALL`].
///
/// # Safety
/// `data` is as a host passes it.
unsafe fn queues_of<'a>(
    data: &'a ProcessData,
    values: &Values,
) -> [Option<ComRef<'a, IParamValueQueue>>; ALL.len()] {
    let mut queues = [None; ALL.len()];
    // SAFETY: framework glue, by the caller's promise.
    unsafe {
        let Some(changes) = ComRef::from_raw(data.inputParameterChanges) else { return queues };
        for index in 0..changes.getParameterCount() {
            let Some(queue) = ComRef::from_raw(changes.getParameterData(index)) else { continue };
            let id = queue.getParameterId();
            if let Some(place) = values.iter().position(|value| value.id == id) {
                queues[place] = Some(queue);
            }
        }
    }
    queues
}

impl<'a> Cursor<'a> {
    /// `None` for a parameter that is not being automated, whose base is heard from now on.
    fn new(
        value: &'a Value,
        track: &'a Track,
        queue: Option<ComRef<'a, IParamValueQueue>>,
    ) -> Option<Self> {
        let pinned = value.pinned();
        if queue.is_none() && pinned.is_none() {
            return None;
        }
        let is_held =
            pinned == Some(track.played.load(Relaxed)) && track.hold_frames_left.load(Relaxed) > 0;
        let heard = pinned.unwrap_or_else(|| value.share());
        // A block's first line begins at the frame before it.
        let share = if is_held { track.last_point.load(Relaxed) } else { heard };
        let from = Point { frame: -1, share };
        // SAFETY: framework glue. The queue lasts as long as the block.
        let queue = queue.map(|queue| (queue, 0..unsafe { queue.getPointCount() }));
        let mut this = Self { value, track, queue, from, to: None, has_points: false };
        this.read_point();
        if !this.has_points && !is_held {
            value.unpin();
            return None;
        }
        if this.has_points {
            this.play(heard);
        }
        Some(this)
    }

    fn read_point(&mut self) {
        let Some((queue, indices)) = &mut self.queue else { return };
        self.to = indices.find_map(|index| {
            let (mut frame, mut share) = (0, 0.0);
            // SAFETY: framework glue. The queue lasts as long as the block.
            let is_read = unsafe { queue.getPoint(index, &mut frame, &mut share) } == kResultOk;
            let point = Point { frame: frame.max(0), share: share.clamp(0.0, 1.0) as f32 };
            (is_read && share.is_finite()).then_some(point)
        });
        self.has_points |= self.to.is_some();
    }

    /// The point that the sound is sloping towards. A choice or a whole number has no slopes.
    fn slope(&self) -> Option<Point> {
        let is_continuous = self.value.description.steps().is_none();
        self.to.filter(|to| is_continuous && to.frame - 1 > self.from.frame)
    }

    fn advance(&mut self, frame: i32, clock: u32, settling_frames: u32) {
        let mut is_step = false;
        while let Some(point) = self.to.filter(|to| to.frame <= frame) {
            is_step |= self.slope().is_none();
            self.from = point;
            self.read_point();
        }
        let Point { frame: first, share } = self.from;
        let share = self.slope().map_or(share, |to| {
            let [gone, whole] = [frame, to.frame].map(|end| end as f32 - first as f32);
            share + (to.share - share) * gone / whole
        });
        let distance = (share - self.track.played.load(Relaxed)).abs();
        let is_settled = clock.wrapping_sub(self.track.played_at.load(Relaxed)) >= settling_frames;
        let is_due = clock.is_multiple_of(GRID_FRAMES) && (distance >= LEAST_MOVE || is_settled);
        if distance > 0.0 && (is_step || is_due) {
            self.track.played_at.store(clock, Relaxed);
            self.play(share);
        }
    }

    /// The next frame at which the sound may change.
    fn next_stop(&self, next_line: i32) -> i32 {
        let is_moving = self.track.played.load(Relaxed) != self.from.share
            || self.slope().is_some_and(|to| to.share != self.from.share);
        let next_point = self.to.map_or(i32::MAX, |to| to.frame);
        if is_moving { next_point.min(next_line) } else { next_point }
    }

    fn play(&self, share: f32) {
        self.track.played.store(share, Relaxed);
        self.value.pin(share);
    }

    /// Makes the last point the value that is shown and saved.
    fn finish(mut self, length: i32, elapsed: i32, hold_frames: i32) {
        let Track { last_point, hold_frames_left, .. } = self.track;
        if !self.has_points {
            hold_frames_left.fetch_sub(elapsed, Relaxed);
            return;
        }
        while let Some(point) = self.to {
            self.from = point;
            self.read_point();
        }
        // A block without sound only delivers values.
        if length == 0 {
            self.play(self.from.share);
        }
        last_point.store(self.from.share, Relaxed);
        hold_frames_left.store(hold_frames, Relaxed);
        self.value.receive_unheard(self.from.share);
    }
}
