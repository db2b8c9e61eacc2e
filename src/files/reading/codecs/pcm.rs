//! Samples that are not compressed, or only each by itself.

use super::codec::{Codec, Outcome};
use crate::files::bytes::ByteOrder;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::{Result, bail};
use audio_codec_algorithms::{decode_alaw, decode_ulaw};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

/// How a sample lies in its bytes.
#[derive(Clone, Copy)]
pub struct Encoding {
    pub kind: Kind,
    pub order: ByteOrder,
    pub bits: u64,
}

pub struct Pcm {
    pub spec: Spec,
    encoding: Encoding,
    /// Bytes from one sample to the next.
    stride: usize,
    /// How many of them, from the first, hold the sample.
    pub width: usize,
}

impl Pcm {
    /// Samples lie at the top of as many bytes as a frame of `frame_bytes` gives each.
    pub fn new(encoding: Encoding, rate: u32, channels: u64, frame_bytes: u64) -> Result<Self> {
        let Encoding { kind, bits, .. } = encoding;
        let depth = match (kind, bits) {
            (Kind::Signed | Kind::Unsigned, 1..=64) => Depth::holding_integers(bits as u32),
            (Kind::ALaw | Kind::MuLaw, 8) => Depth::Integer(16),
            (Kind::Float, 32) => Depth::F32,
            (Kind::Float, 64) => Depth::F64,
            _ => bail!("its samples claim to have {bits} bits"),
        };
        let spec = Spec::new(rate, channels as usize, Layout::Unstated, depth);
        spec.check_limits()?;
        let least = bits.div_ceil(8);
        let stated = Some(frame_bytes / channels).filter(|bytes| (least..=8).contains(bytes));
        let stride = stated.filter(|_| kind == Kind::Signed).unwrap_or(least) as usize;
        Ok(Self { spec, encoding, stride, width: stride })
    }

    pub fn frame_bytes(&self) -> usize {
        self.spec.channels * self.stride
    }

    fn sample(&self, bytes: &[u8]) -> f64 {
        const TOP_BIT: f64 = (1_u64 << 63) as f64;
        let raw = self.encoding.order.number(&bytes[..self.width]);
        let spare_bits = 64 - 8 * self.width;
        match self.encoding.kind {
            Kind::Signed => (raw << spare_bits) as i64 as f64 / TOP_BIT,
            Kind::Unsigned => (raw << spare_bits) as f64 / TOP_BIT - 1.0,
            Kind::Float if self.width == 4 => f32::from_bits(raw as u32).into(),
            Kind::Float => f64::from_bits(raw),
            Kind::ALaw => f64::from(decode_alaw(raw as u8)) / 32_768.0,
            Kind::MuLaw => f64::from(decode_ulaw(raw as u8)) / 32_768.0,
        }
    }
}

impl Codec for Pcm {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        use ByteOrder::{Big, Little};
        let bytes = &packet[..packet.len() / self.frame_bytes() * self.frame_bytes()];
        let top = |bytes: [u8; 4]| f64::from(i32::from_le_bytes(bytes)) / 2_147_483_648.0;
        // The common encodings get a loop each, which is several times as fast.
        match (self.encoding.kind, self.encoding.order, self.width, self.stride) {
            (Kind::Signed, Little, 2, 2) => extend(samples, bytes, |[a, b]| top([0, 0, a, b])),
            (Kind::Signed, Big, 2, 2) => extend(samples, bytes, |[b, a]| top([0, 0, a, b])),
            (Kind::Signed, Little, 3, 3) => extend(samples, bytes, |[a, b, c]| top([0, a, b, c])),
            (Kind::Signed, Big, 3, 3) => extend(samples, bytes, |[c, b, a]| top([0, a, b, c])),
            (Kind::Float, Little, 4, 4) => extend(samples, bytes, |x| f32::from_le_bytes(x).into()),
            _ => samples.extend(bytes.chunks_exact(self.stride).map(|bytes| self.sample(bytes))),
        }
        Ok(Outcome::Decoded)
    }
}

fn extend<const N: usize>(samples: &mut Vec<f64>, bytes: &[u8], sample: impl Fn([u8; N]) -> f64) {
    samples.extend(bytes.as_chunks().0.iter().map(|&bytes| sample(bytes)));
}
