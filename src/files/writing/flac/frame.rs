//! One block of all the channels, with its header and checksums.

use super::bits::Bits;
use super::{predictor, subframe};
use crate::files::spec::Spec;
use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi};
use symphonia::core::io::Monitor;

pub const BLOCK_FRAMES: usize = 4096;
/// The mark of a frame in a stream whose blocks are of one size.
const SYNC: u32 = 0xfff8;
/// The rates that have a code, from 1 up.
const RATES: [u32; 11] =
    [88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];

pub struct FrameEncoder {
    rate: u32,
    channels: usize,
    width: u32,
    window: Vec<f64>,
    bits: Bits,
}

/// A channel as it is stored, and how many bits more than the sound it takes.
type Plane = (Vec<i32>, u32);

impl FrameEncoder {
    /// For 8, 16 or 24 bits.
    pub fn new(&Spec { rate, channels, depth, .. }: &Spec) -> Self {
        let width = 8 * depth.bytes() as u32;
        Self { rate, channels, width, window: Vec::new(), bits: Bits::default() }
    }

    pub fn encode(&mut self, number: u32, interleaved: &[i32]) -> &[u8] {
        let frames = interleaved.len() / self.channels;
        if self.window.len() != frames {
            self.window = predictor::window(frames);
        }
        let plane = |channel: usize| -> Plane {
            (interleaved.chunks_exact(self.channels).map(|frame| frame[channel]).collect(), 0)
        };
        let (assignment, planes) = match self.channels {
            2 => pair_up(plane(0), plane(1)),
            channels => (channels as u32 - 1, (0..channels).map(plane).collect()),
        };
        self.bits.clear();
        self.write_header(number, frames, assignment);
        for (samples, extra_width) in planes {
            subframe::write(samples, self.width + extra_width, &self.window, &mut self.bits);
        }
        let mut checksum = Crc16Ansi::new(0);
        checksum.process_buf_bytes(self.bits.aligned());
        self.bits.put(16, checksum.crc().into());
        self.bits.aligned()
    }

    fn write_header(&mut self, number: u32, frames: usize, assignment: u32) {
        // Each is a code, and the bits and value that spell it out later where no code says it all.
        let size = if frames == BLOCK_FRAMES { (12, 0, 0) } else { (7, 16, frames as u32 - 1) };
        let rate = match RATES.iter().position(|&rate| rate == self.rate) {
            Some(index) => (index as u32 + 1, 0, 0),
            None if self.rate < 1 << 16 => (13, 16, self.rate),
            None if self.rate < 10 << 16 && self.rate.is_multiple_of(10) => {
                (14, 16, self.rate / 10)
            }
            None => (0, 0, 0),
        };
        let width_code = match self.width {
            8 => 1,
            16 => 4,
            _ => 6,
        };
        let bits = &mut self.bits;
        bits.put(32, SYNC << 16 | size.0 << 12 | rate.0 << 8 | assignment << 4 | width_code << 1);
        // The number is spelt as UTF-8 spells a letter.
        match number.checked_ilog2().unwrap_or(0) {
            ..7 => bits.put(8, number),
            top_bit => {
                let more = (top_bit - 1) / 5;
                bits.put(8, 0xff80 >> more & 0xff | number >> (6 * more));
                (0..more).rev().for_each(|index| bits.put(8, 0x80 | number >> (6 * index) & 0x3f));
            }
        }
        bits.put(size.1, size.2);
        bits.put(rate.1, rate.2);
        let mut checksum = Crc8Ccitt::new(0);
        checksum.process_buf_bytes(bits.aligned());
        bits.put(8, checksum.crc().into());
    }
}

/// The two of left, right, mid and side that look the cheapest, after the code for that choice.
fn pair_up(left: Plane, right: Plane) -> (u32, Vec<Plane>) {
    let pairs = || left.0.iter().zip(&right.0);
    let mid: Plane = (pairs().map(|(left, right)| (left + right) >> 1).collect(), 0);
    let side: Plane = (pairs().map(|(left, right)| left - right).collect(), 1);
    // The bits that a channel takes go with the logarithm of this, so two cost their product.
    let [l, r, m, s] = [&left, &right, &mid, &side].map(|(samples, _)| {
        let bends =
            samples.array_windows().map(|[a, b, c]| u64::from((a - 2 * b + c).unsigned_abs()));
        u128::from(bends.sum::<u64>()) + samples.len() as u128
    });
    match (l * r).min(l * s).min(s * r).min(m * s) {
        least if least == l * r => (1, vec![left, right]),
        least if least == l * s => (8, vec![left, side]),
        least if least == s * r => (9, vec![side, right]),
        _ => (10, vec![mid, side]),
    }
}
