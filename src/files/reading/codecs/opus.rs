//! Opus packets, by way of `ruopus`. It keeps what passes full scale, which other decoders clip.

use super::codec::{Codec, Outcome};
use super::xiph_order::XiphOrder;
use crate::files::bytes::ByteOrder::{Big, Little};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use ruopus::MultistreamDecoder;

const RATE: u32 = 48_000;
const SILENT_CHANNEL: u8 = 255;

struct Opus {
    decoder: MultistreamDecoder,
    streams: usize,
    stereo_streams: usize,
    /// Which decoded channel each of WAV's is.
    mapping: Vec<u8>,
    layout: Layout,
    gain: f64,
}

/// Returns the encoder's delay too.
pub fn open(head: &[u8]) -> Result<(Box<dyn Codec>, u64)> {
    let broken = || Refusal::Broken("Opus");
    let &[.., version, channels, d0, d1, _, _, _, _, g0, g1, family] =
        head.first_chunk::<19>().ok_or_else(broken)?;
    // MP4 has its own version of the header, in its own byte order.
    let order = if version == 0 { Big } else { Little };
    let gain_db = f64::from(order.number(&[g0, g1]) as i16) / 256.0;

    let channels = usize::from(channels);
    let (streams, stereo_streams, table) = match (family, &head[19..]) {
        (0, _) => (1, channels / 2, &[0, 1][..]),
        (1 | 2 | 255, [streams, stereo, table @ ..]) => {
            ((*streams).into(), (*stereo).into(), table)
        }
        _ => return Err(Refusal::of(format!("Opus with channel mapping {family}"))),
    };
    let XiphOrder { layout, sources } = match family {
        0 | 1 => XiphOrder::of(channels),
        _ => XiphOrder { layout: Layout::NO_SPEAKERS, sources: (0..channels).collect() },
    };
    let is_decoded =
        |&index: &u8| index == SILENT_CHANNEL || usize::from(index) < streams + stereo_streams;
    let mapping: Option<Vec<u8>> =
        sources.iter().map(|&source| table.get(source).copied().filter(is_decoded)).collect();
    let has_sane_streams = (stereo_streams.max(1)..=channels.min(64)).contains(&streams);
    let mapping = mapping.filter(|_| has_sane_streams).ok_or_else(broken)?;

    let decoder = MultistreamDecoder::with_rate(RATE, streams, stereo_streams, &mapping);
    let gain = 10_f64.powf(gain_db / 20.0);
    Ok((
        Box::new(Opus { decoder, streams, stereo_streams, mapping, layout, gain }),
        order.number(&[d0, d1]),
    ))
}

impl Codec for Opus {
    fn spec(&self) -> Spec {
        Spec::new(RATE, self.mapping.len(), self.layout, Depth::F32)
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let Ok(sound) = self.decoder.decode_packet(packet) else { return Ok(Outcome::Damaged) };
        samples.extend(sound.into_iter().map(|sample| f64::from(sample) * self.gain));
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        let Self { streams, stereo_streams, .. } = *self;
        self.decoder = MultistreamDecoder::with_rate(RATE, streams, stereo_streams, &self.mapping);
    }
}
