//! What a prediction leaves over, in Rice codes whose parameter follows the level through a block.

use super::bits::Bits;

const MOST_PARTITION_ORDER: u32 = 6;
/// Parameters above this take the coding that has five bits for each.
const MOST_NARROW_PARAMETER: u32 = 14;
const MOST_PARAMETER: u32 = 30;

pub struct Partitions {
    /// One for each of the equal parts that the block is cut into.
    parameters: Vec<u32>,
    /// No fewer than `write` takes.
    pub bits: u64,
}

/// 0, -1, 1, -2 and so on become 0, 1, 2, 3.
#[inline(always)]
fn folded(residual: i32) -> u32 {
    (residual << 1 ^ residual >> 31) as u32
}

impl Partitions {
    /// The cheapest for a block whose first `warm_up` residuals are 0, and are not written.
    pub fn choose(residuals: &[i32], warm_up: usize) -> Self {
        let fits = |&order: &u32| {
            residuals.len().trailing_zeros() >= order && residuals.len() >> order > warm_up
        };
        let finest = (0..=MOST_PARTITION_ORDER).rfind(fits).unwrap_or(0);
        let sum = |part: &[i32]| part.iter().map(|&residual| u64::from(folded(residual))).sum();
        let mut sums: Vec<u64> = residuals.chunks(residuals.len() >> finest).map(sum).collect();
        let mut best = Self::for_sums(&sums, residuals.len());
        while sums.len() > 1 {
            sums = sums.chunks(2).map(|pair| pair[0] + pair[1]).collect();
            let coarser = Self::for_sums(&sums, residuals.len());
            if coarser.bits <= best.bits {
                best = coarser;
            }
        }
        best
    }

    fn for_sums(sums: &[u64], block_frames: usize) -> Self {
        let (count, mut bits) = ((block_frames / sums.len()) as u64, 6);
        let choose = |&sum: &u64| {
            let parameter = (sum / count).max(1).ilog2().min(MOST_PARAMETER);
            bits += 5 + count * u64::from(parameter + 1) + (sum >> parameter);
            parameter
        };
        Self { parameters: sums.iter().map(choose).collect(), bits }
    }

    pub fn write(&self, residuals: &[i32], mut warm_up: usize, bits: &mut Bits) {
        let is_wide = self.parameters.iter().any(|&parameter| parameter > MOST_NARROW_PARAMETER);
        bits.put(2, is_wide.into());
        bits.put(4, self.parameters.len().ilog2());
        let parts = residuals.chunks(residuals.len() / self.parameters.len());
        for (part, &parameter) in parts.zip(&self.parameters) {
            bits.put(4 + u32::from(is_wide), parameter);
            let stop_bit = 1 << parameter;
            for value in part[std::mem::take(&mut warm_up)..].iter().copied().map(folded) {
                bits.put_after_zeros(
                    value >> parameter,
                    parameter + 1,
                    stop_bit | value & (stop_bit - 1),
                );
            }
        }
    }
}
