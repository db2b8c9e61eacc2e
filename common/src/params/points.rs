//! The points of the drawn curve: a flag, a key in presets and a part of state, but no parameter.

use atomic_float::AtomicF32;
use rampdrive_dsp::{Points, Settings};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The flag, and the key in presets and state. It never changes.
pub const ID: &str = "points";

pub fn with_points(mut settings: Settings, points: Points) -> Settings {
    settings.points = points;
    settings
}

/// The points, which any thread may change and the audio thread follows with no lock.
///
/// They are too large for one atomic, so the audio thread reads a copy under a sequence number.
pub struct SharedPoints {
    /// Its lock keeps writers apart. The audio thread never touches it.
    latest: Mutex<Points>,
    /// It is odd while the copy is being written.
    sequence: AtomicUsize,
    count: AtomicUsize,
    copy: [[AtomicF32; 2]; Points::MOST],
}

/// The points that the audio thread last read whole.
#[derive(Default)]
pub struct HeardPoints {
    points: Points,
    sequence: usize,
}

impl SharedPoints {
    pub fn new(points: Points) -> Self {
        let (latest, sequence, count, copy) = Default::default();
        let shared = Self { latest, sequence, count, copy };
        shared.store(points);
        shared
    }

    /// It locks, so it is not for the audio thread.
    pub fn load(&self) -> Points {
        *self.lock()
    }

    /// It locks, so it is not for the audio thread.
    pub fn store(&self, points: Points) {
        let mut latest = self.lock();
        *latest = points;
        self.sequence.fetch_add(1, SeqCst);
        self.count.store(points.as_slice().len(), SeqCst);
        for (slot, &value) in self.copy.as_flattened().iter().zip(points.as_slice().as_flattened())
        {
            slot.store(value, SeqCst);
        }
        self.sequence.fetch_add(1, SeqCst);
    }

    /// Where the audio thread starts from. It locks, so call it before that thread runs.
    pub fn start_following(&self) -> HeardPoints {
        let latest = self.lock();
        HeardPoints { points: *latest, sequence: self.sequence.load(SeqCst) }
    }

    /// Never waits: while new points are half written, it returns those from before.
    pub fn follow(&self, heard: &mut HeardPoints) -> Points {
        let sequence = self.sequence.load(SeqCst);
        if sequence != heard.sequence && sequence.is_multiple_of(2) {
            let count = self.count.load(SeqCst);
            let pairs = self.copy.each_ref().map(|pair| pair.each_ref().map(|it| it.load(SeqCst)));
            if self.sequence.load(SeqCst) == sequence
                && let Ok(points) = Points::new(&pairs[..count])
            {
                *heard = HeardPoints { points, sequence };
            }
        }
        heard.points
    }

    fn lock(&self) -> MutexGuard<'_, Points> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nice_assert_no_alloc::assert_no_alloc;

    #[test]
    fn the_audio_thread_gets_only_whole_curves_and_ends_on_the_last() {
        // Any mixture of these two would be a valid curve too.
        let curves = [(16, 0.25), (11, -0.75)].map(|(count, output)| {
            Points::new(&Vec::from_iter((1..=count).map(|n| [n as f32 / 4.0, output]))).unwrap()
        });
        let shared = SharedPoints::new(curves[0]);
        let mut heard = shared.start_following();
        std::thread::scope(|scope| {
            let writer = scope.spawn(|| (0..200_000).for_each(|n| shared.store(curves[n % 2])));
            while !writer.is_finished() {
                assert!(curves.contains(&assert_no_alloc(|| shared.follow(&mut heard))));
            }
        });
        assert_eq!(shared.follow(&mut heard), curves[1]);
    }
}
