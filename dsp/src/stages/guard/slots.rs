//! The largest over in each of the last few slots of time.

pub const SLOT_MS: f64 = 4.0;
/// Each half spans 32 ms: a whole cycle of the lowest notes.
const SLOTS: usize = 16;

/// The newest first. 1 is no over.
#[derive(Clone, Copy)]
pub struct Slots([f32; SLOTS]);

/// The largest over in each half of the slots.
pub struct Halves {
    pub newer: f32,
    pub older: f32,
    pub least_of_newer: f32,
}

impl Slots {
    pub const EMPTY: Self = Self([1.0; SLOTS]);

    pub fn is_empty(&self) -> bool {
        largest(&self.0) == 1.0
    }

    /// Takes `overs` into the current slot.
    #[inline(always)]
    pub fn note(&mut self, overs: &[f32]) {
        self.0[0] = self.0[0].max(largest(overs));
    }

    /// Begins a new slot.
    pub fn close(&mut self) -> Halves {
        let (newer, older) = self.0.split_at(SLOTS / 2);
        let least_of_newer = newer.iter().copied().fold(f32::MAX, f32::min);
        let halves = Halves { newer: largest(newer), older: largest(older), least_of_newer };
        self.0.copy_within(..SLOTS - 1, 1);
        self.0[0] = 1.0;
        halves
    }
}

/// Positive floats sort as their bits do, and an integer maximum vectorises.
#[inline(always)]
fn largest(overs: &[f32]) -> f32 {
    f32::from_bits(overs.iter().fold(0, |most, over| most.max(over.to_bits() as i32)) as u32)
}
