//! Stretches of sound by their loudness, in the same memory however many there are.

const ABSOLUTE_GATE_LUFS: f64 = -70.0;
const BINS_PER_LU: f64 = 20.0;
const BINS: usize = 2000;

/// Each bin has the exact sum of its stretches' powers, so only the gates are rounded.
pub struct Histogram(Vec<Bin>);

#[derive(Clone, Copy, Default)]
struct Bin {
    count: f64,
    power: f64,
}

impl Histogram {
    pub fn new() -> Self {
        Self(vec![Bin::default(); BINS])
    }

    pub fn add(&mut self, power: f64) {
        let over_gate = to_lufs(power) - ABSOLUTE_GATE_LUFS;
        if over_gate > 0.0 {
            self.0[((over_gate * BINS_PER_LU) as usize).min(BINS - 1)]
                .add(Bin { count: 1.0, power });
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(bin, &other)| bin.add(other));
    }

    /// The integrated loudness of BS.1770. Minus infinity if nothing passed the gates.
    pub fn gated_lufs(&self) -> f64 {
        sum(self.within(10.0)).lufs()
    }

    /// The loudness range of EBU Tech 3342, if anything passed the gates.
    pub fn range_lu(&self) -> Option<f64> {
        let count = sum(self.within(20.0)).count;
        let percentile = |share: f64| {
            let mut left = ((count - 1.0) * share).round();
            self.within(20.0).find(|bin| {
                left -= bin.count;
                left < 0.0
            })
        };
        Some(percentile(0.95)?.lufs() - percentile(0.1)?.lufs())
    }

    /// The bins that are less than so many LU under the mean of all, the quietest first.
    fn within(&self, lu: f64) -> impl Iterator<Item = Bin> {
        let gate = sum(self.0.iter().copied()).mean() * 10_f64.powf(-lu / 10.0);
        self.0.iter().copied().filter(move |bin| bin.mean() > gate)
    }
}

impl Bin {
    fn add(&mut self, other: Self) {
        *self = Self { count: self.count + other.count, power: self.power + other.power };
    }

    fn mean(self) -> f64 {
        self.power / self.count.max(1.0)
    }

    fn lufs(self) -> f64 {
        to_lufs(self.mean())
    }
}

fn sum(bins: impl Iterator<Item = Bin>) -> Bin {
    let mut sum = Bin::default();
    bins.for_each(|bin| sum.add(bin));
    sum
}

fn to_lufs(power: f64) -> f64 {
    10.0 * power.log10() - 0.691
}
