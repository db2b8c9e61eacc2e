//! A smoothed value, worked out frame by frame so that block sizes cannot change it.

use super::{Block, CHUNK};

/// How a ramp gets from one value to another.
#[derive(Clone, Copy)]
pub enum Slope {
    Linear,
    /// Dry in decibels, so that the product of two ramps has no bump. For positive values.
    Exponential,
}

/// A value to glide to. Only a [`Ramp`] can read it, so it cannot reach the sound unsmoothed.
#[derive(Clone, Copy)]
pub struct Target(f32);

impl From<f32> for Target {
    fn from(value: f32) -> Self {
        Self(value)
    }
}

pub struct Ramp {
    /// One value for each frame of the current chunk. Those past its end are earlier values.
    values: Block,
    slope: Slope,
    /// A move takes this many frames.
    duration: usize,
    target: f32,
    /// The value in the last frame so far.
    current: f64,
    /// Each frame adds this, or on an exponential slope multiplies by it.
    step: f64,
    /// This many frames pass before the move begins.
    waiting: usize,
    /// This many frames of the move are left.
    moving: usize,
    /// Whether `values` holds nothing but the target.
    settled: bool,
}

impl Ramp {
    /// A ramp at 1 whose moves take `duration` frames.
    pub fn new(slope: Slope, duration: usize) -> Self {
        let (target, current, step, waiting, moving) = (1.0, 1.0, 0.0, 0, 0);
        let values = [target; CHUNK];
        Self { values, slope, duration, target, current, step, waiting, moving, settled: true }
    }

    /// Goes to `target` at once.
    pub fn jump(&mut self, target: impl Into<Target>) {
        let Target(target) = target.into();
        self.values.fill(target);
        (self.target, self.current) = (target, target.into());
        (self.waiting, self.moving, self.settled) = (0, 0, false);
    }

    /// Sets out for `target`, unless it is on its way there.
    pub fn aim(&mut self, target: impl Into<Target>) {
        let target = target.into();
        if !self.is_aimed_at(target) {
            self.start(target, 0);
        }
    }

    /// Sets out for `target` afresh, after `wait` frames.
    pub fn start(&mut self, target: impl Into<Target>, wait: usize) {
        let Target(target) = target.into();
        let end = f64::from(target);
        if end == self.current {
            return self.jump(target);
        }
        let duration = self.duration as f64;
        self.step = match self.slope {
            Slope::Linear => (end - self.current) / duration,
            Slope::Exponential => libm::exp(libm::log(end / self.current) / duration),
        };
        (self.target, self.waiting, self.moving, self.settled) =
            (target, wait, self.duration, false);
    }

    pub fn is_aimed_at(&self, target: Target) -> bool {
        self.target == target.0
    }

    pub fn target(&self) -> f32 {
        self.target
    }

    /// Frames until the ramp starts or stops moving. A chunk must not be longer than this.
    pub fn frames_to_next_turn(&self) -> usize {
        match (self.waiting, self.moving) {
            (0, 0) => usize::MAX,
            (0, frames) | (frames, _) => frames,
        }
    }

    /// Whether the ramp has arrived at `value`.
    pub fn has_reached(&self, value: f32) -> bool {
        self.moving == 0 && self.target == value
    }

    /// Whether the ramp stands at `value` throughout the current chunk.
    pub fn stays_at(&self, value: f32) -> bool {
        self.settled && self.target == value
    }

    /// Whether the ramp stands at its target throughout the current chunk.
    pub fn is_settled(&self) -> bool {
        self.settled
    }

    /// The values for the current chunk.
    #[inline(always)]
    pub fn values(&self) -> &Block {
        &self.values
    }

    /// Multiplies the current chunk's `samples` by the ramp. At 1 it leaves every bit alone.
    #[inline(always)]
    pub fn scale(&self, samples: &mut [f32]) {
        if !self.stays_at(1.0) {
            samples.iter_mut().zip(&self.values).for_each(|(sample, gain)| *sample *= gain);
        }
    }

    /// Begins a chunk of `frames`.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        if !self.settled {
            self.fill(frames);
        }
    }

    fn fill(&mut self, frames: usize) {
        if self.waiting > 0 || self.moving == 0 {
            self.values.fill(self.current as f32);
            self.waiting = self.waiting.saturating_sub(frames);
            self.settled = self.moving == 0;
            return;
        }
        let (mut current, step) = (self.current, self.step);
        for value in self.values.iter_mut().take(frames) {
            current = match self.slope {
                Slope::Linear => current + step,
                Slope::Exponential => current * step,
            };
            *value = current as f32;
        }
        self.moving = self.moving.saturating_sub(frames);
        self.current = if self.moving == 0 { self.target.into() } else { current };
    }
}
