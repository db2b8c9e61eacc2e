//! Reads a short table at a different place in each lane.

use super::simd::*;
use fearless_simd::{Bytes, f32x16};

pub type Table = [f32; 16];

/// Up to 16 rising values, laid out for a search in two rounds of three comparisons.
pub struct Thresholds {
    /// The second, third and fourth quarter begin with these. If one round is enough, these are the
    /// second, third and fourth value.
    quarters: [f32; 3],
    /// These hold the second, third and fourth value of each quarter.
    within: [Table; 3],
    last: usize,
}

impl Thresholds {
    pub fn new(values: &[f32]) -> Self {
        let value = |index: usize| values.get(index).copied().unwrap_or(f32::MAX);
        let stride = if values.len() > 4 { 4 } else { 1 };
        Self {
            quarters: [1, 2, 3].map(|index| value(stride * index)),
            within: [1, 2, 3]
                .map(|index| core::array::from_fn(|quarter| value(4 * quarter + index))),
            last: values.len().saturating_sub(1),
        }
    }
}

/// A place in a [`Table`] for each lane of a `V`.
#[derive(Clone, Copy)]
pub struct Places<S: Simd, V: Vector<S>> {
    indices: V::Bits,
    /// No index is above this.
    last: usize,
}

impl<S: Simd, V: Vector<S>> Places<S, V> {
    /// The last entry of the `thresholds` that each lane of `x` has reached, or else the first.
    #[inline(always)]
    pub fn find(x: V, thresholds: &Thresholds) -> Self {
        let (zero, one) = (V::splat(x.token(), 0.0), V::from_bits(V::Bits::splat(x.token(), 1)));
        let mut indices = zero.to_bits();
        for threshold in thresholds.quarters {
            indices += x.simd_ge(threshold).select(one, zero).to_bits();
        }
        if thresholds.last >= 4 {
            let quarter = Self { indices, last: 3 };
            indices <<= 2;
            for table in &thresholds.within {
                indices += x.simd_ge(quarter.read(table)).select(one, zero).to_bits();
            }
        }
        Self { indices, last: thresholds.last }
    }

    #[inline(always)]
    pub fn read(self, table: &Table) -> V {
        let simd = self.indices.token();
        #[cfg(target_arch = "x86_64")]
        if let (Some(avx2), 8) = (simd.level().as_avx2(), V::LEN) {
            let indices = SimdBase::from_slice(avx2, self.indices.as_slice());
            return V::from_slice(simd, read_with_avx2(avx2, table, indices, self.last).as_slice());
        }
        // Each entry moves as four bytes, which is one instruction with NEON or AVX-512.
        let bytes = (self.indices * 0x0404_0404 + 0x0302_0100).bitcast::<V>();
        let mut spread = f32x16::splat(simd, 0.0);
        spread.as_mut_slice()[..V::LEN].copy_from_slice(bytes.as_slice());
        let entries = f32x16::from_slice(simd, table).swizzle_dyn(spread.to_bytes());
        V::from_slice(simd, &entries.as_slice()[..V::LEN])
    }
}

// AVX2 is slow to move bytes across a register, but quick with whole entries.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn read_with_avx2(
        avx2: Avx2,
        table: &Table,
        indices: fearless_simd::u32x8<fearless_simd::Avx2>,
        last: usize,
    ) -> fearless_simd::f32x8<fearless_simd::Avx2> {
        use core::arch::x86_64::_mm256_permutevar8x32_ps;
        use fearless_simd::{SimdInto, f32x8};
        let half = |start: usize| -> f32x8<_> {
            let entries = f32x8::from_slice(avx2, &table[start..][..8]);
            _mm256_permutevar8x32_ps(entries.into(), indices.into()).simd_into(avx2)
        };
        if last < 8 { half(0) } else { indices.simd_gt(7).select(half(8), half(0)) }
    }
);
