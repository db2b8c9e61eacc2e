//! Where a frame lands when a sound changes its sample rate.

/// So many frames become so many.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RateChange {
    pub from: u64,
    pub to: u64,
}

impl RateChange {
    /// `None` if the two are the same.
    pub fn between(from: u32, to: u32) -> Option<Self> {
        (from != to).then_some(Self { from: from.into(), to: to.into() })
    }

    /// The new frame that is nearest in time, which is also what a length becomes.
    pub fn frame(self, old: u64) -> u64 {
        let [old, from, to] = [old, self.from, self.to].map(u128::from);
        ((old * to + from / 2) / from).try_into().unwrap_or(u64::MAX)
    }
}
