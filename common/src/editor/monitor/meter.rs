//! A reading in dB that rises at once and falls slowly.

/// Levels below this read as silence.
pub const FLOOR_DB: f32 = -96.0;

#[derive(Clone, Copy)]
pub struct Meter {
    pub now: f32,
    /// The highest since the hold was released.
    pub held: f32,
    rest: f32,
    fall_per_second: f32,
}

impl Meter {
    pub const LEVEL: Self = Self::new(FLOOR_DB, 36.0);
    pub const CLIPPING: Self = Self::new(0.0, 18.0);
    pub const GUARD: Self = Self::new(0.0, 9.0);

    const fn new(rest: f32, fall_per_second: f32) -> Self {
        Self { now: rest, held: rest, rest, fall_per_second }
    }

    /// `seconds` have passed since the last reading.
    pub fn update(&mut self, reading: f32, seconds: f32) {
        self.now = reading.max(self.now - self.fall_per_second * seconds).max(self.rest);
        self.held = self.held.max(reading);
    }

    pub fn release(&mut self) {
        self.held = self.rest;
    }

    pub fn is_at_rest(&self) -> bool {
        self.now == self.rest
    }
}
