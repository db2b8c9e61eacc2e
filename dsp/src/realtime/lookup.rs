//! Reads a short table at a different place in each lane.

use super::simd::{Floats, Ints, Simd, SimdBase};
use fearless_simd::Bytes;

pub type Table = [f32; 16];

#[inline(always)]
pub fn lookup<S: Simd>(table: &Table, places: Ints<S>) -> Floats<S> {
    // The portable form moves each entry as four bytes, which is one instruction on NEON.
    let bytes = places * 0x0404_0404 + 0x0302_0100;
    Floats::load_array_ref(places.simd, table).swizzle_dyn(bytes.to_bytes())
}
