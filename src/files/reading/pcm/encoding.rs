//! How a sample lies in its bytes.

use crate::files::spec::Depth;
use anyhow::{Result, bail};
use audio_codec_algorithms::{decode_alaw, decode_ulaw};

#[derive(Clone, Copy)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Of up to eight bytes.
    #[inline]
    pub fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

pub struct Encoding {
    kind: Kind,
    order: ByteOrder,
    /// Bytes from one sample to the next.
    pub stride: usize,
    /// How many of them, from the first, hold the sample.
    pub width: usize,
    pub depth: Depth,
}

impl Encoding {
    /// Samples of `bits`, at the top of as many bytes as a frame of `frame_bytes` gives each.
    pub fn new(
        kind: Kind,
        order: ByteOrder,
        bits: u64,
        frame_bytes: u64,
        channels: u64,
    ) -> Result<Self> {
        let depth = match (kind, bits) {
            (Kind::Signed | Kind::Unsigned, 1..=64) => Depth::holding_integers(bits as u32),
            (Kind::ALaw | Kind::MuLaw, 8) => Depth::Integer(16),
            (Kind::Float, 32) => Depth::F32,
            (Kind::Float, 64) => Depth::F64,
            _ => bail!("its samples claim to have {bits} bits"),
        };
        let least = bits.div_ceil(8);
        let stated = frame_bytes.checked_div(channels).filter(|bytes| (least..=8).contains(bytes));
        let stride = stated.filter(|_| kind == Kind::Signed).unwrap_or(least) as usize;
        Ok(Self { kind, order, stride, width: stride, depth })
    }

    pub fn decode(&self, bytes: &[u8], samples: &mut Vec<f64>) {
        const TOP_BIT: f64 = (1_u64 << 63) as f64;
        let spare_bits = 64 - 8 * self.width;
        samples.extend(bytes.chunks_exact(self.stride).map(|bytes| {
            let raw = self.order.number(&bytes[..self.width]);
            match self.kind {
                Kind::Signed => (raw << spare_bits) as i64 as f64 / TOP_BIT,
                Kind::Unsigned => (raw << spare_bits) as f64 / TOP_BIT - 1.0,
                Kind::Float if self.width == 4 => f32::from_bits(raw as u32).into(),
                Kind::Float => f64::from_bits(raw),
                Kind::ALaw => f64::from(decode_alaw(raw as u8)) / 32_768.0,
                Kind::MuLaw => f64::from(decode_ulaw(raw as u8)) / 32_768.0,
            }
        }));
    }
}
