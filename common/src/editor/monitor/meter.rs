//! A reading in dB that rises at once and falls slowly.

/// Levels below this read as silence.
pub const FLOOR_DB: f32 = -96.0;
/// Meters differ by about this much, so less is not called an over.
const TOLERANCE_DB: f32 = 0.1;

#[derive(Clone, Copy)]
pub struct Meter {
    pub now: f32,
    /// The highest since the hold was released.
    pub held: f32,
    /// Whether a reading since then has passed the limit of its own time.
    pub was_over: bool,
    rest: f32,
    fall_per_second: f32,
}

impl Meter {
    pub const LEVEL: Self = Self::new(FLOOR_DB, 20.0);
    pub const CLIPPING: Self = Self::new(0.0, 18.0);
    pub const GUARD: Self = Self::new(0.0, 9.0);

    const fn new(rest: f32, fall_per_second: f32) -> Self {
        Self { now: rest, held: rest, was_over: false, rest, fall_per_second }
    }

    /// `seconds` have passed since the last reading.
    pub fn update(&mut self, reading: f32, seconds: f32) {
        self.now = reading.max(self.now - self.fall_per_second * seconds).max(self.rest);
        self.held = self.held.max(reading);
    }

    pub fn update_with_limit(&mut self, reading: f32, seconds: f32, limit: f32) {
        self.update(reading, seconds);
        self.was_over |= reading > limit + TOLERANCE_DB;
    }

    pub fn release(&mut self) {
        (self.held, self.was_over) = (self.rest, false);
    }

    pub fn is_at_rest(&self) -> bool {
        self.now == self.rest
    }
}

/// The peaks of the input or of the output, left and right.
#[derive(Clone, Copy)]
pub struct Levels {
    pub sample: [Meter; 2],
    pub true_peak: [Meter; 2],
}

impl Levels {
    pub const SILENT: Self = Self { sample: [Meter::LEVEL; 2], true_peak: [Meter::LEVEL; 2] };

    /// The higher side's sample peak.
    pub fn now(&self) -> f32 {
        self.sample[0].now.max(self.sample[1].now)
    }

    pub fn meters(&mut self) -> impl Iterator<Item = &mut Meter> {
        self.sample.iter_mut().chain(&mut self.true_peak)
    }
}
