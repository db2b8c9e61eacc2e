//! Opus packets, by way of `opus-pure`. It keeps what passes full scale, which other decoders clip.

use super::codec::{Codec, Outcome};
use super::opus_framing::take_delimited;
use super::xiph_order::XiphOrder;
use crate::files::bytes::ByteOrder::{Big, Little};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use opus_pure::{MAX_PACKET_SAMPLES, OpusDecoder};

const RATE: u32 = 48_000;
const SILENT_CHANNEL: u8 = 255;

struct Opus {
    /// The stereo ones come first. The library joins streams only in the usual surround layouts.
    streams: Vec<OpusDecoder>,
    /// Room for what one stream makes of a packet.
    decoded: Vec<f32>,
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

    let decoder =
        |index: usize| OpusDecoder::new(RATE as i32, 1 + usize::from(index < stereo_streams));
    let streams = (0..streams).map(decoder).collect::<Result<_, _>>()?;
    let (decoded, gain) = (vec![0.0; 2 * MAX_PACKET_SAMPLES], 10_f64.powf(gain_db / 20.0));
    Ok((Box::new(Opus { streams, decoded, mapping, layout, gain }), order.number(&[d0, d1])))
}

impl Opus {
    fn decode_streams(&mut self, mut packet: &[u8], samples: &mut Vec<f64>) -> Option<()> {
        let (last, channels) = (self.streams.len() - 1, self.mapping.len());
        let frames = opus_pure::packet::samples_48k(packet).ok()?;
        samples.resize(frames * channels, 0.0);
        let mut first_source = 0;
        for (index, stream) in self.streams.iter_mut().enumerate() {
            let own = if index == last { packet.into() } else { take_delimited(&mut packet)? };
            // For no bytes the decoder would make up a sound.
            own.first()?;
            stream.decode(&own, frames, &mut self.decoded).ok().filter(|&made| made == frames)?;
            let width = stream.channels();
            for (channel, &source) in self.mapping.iter().enumerate() {
                let side = usize::from(source).checked_sub(first_source);
                let Some(side) = side.filter(|&side| side < width) else { continue };
                for (frame, own) in samples.chunks_mut(channels).zip(self.decoded.chunks(width)) {
                    frame[channel] = f64::from(own[side]) * self.gain;
                }
            }
            first_source += width;
        }
        Some(())
    }
}

impl Codec for Opus {
    fn spec(&self) -> Spec {
        Spec::new(RATE, self.mapping.len(), self.layout, Depth::F32)
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        Ok(self.decode_streams(packet, samples).map_or(Outcome::Damaged, |()| Outcome::Decoded))
    }

    fn reset(&mut self) {
        self.streams.iter_mut().for_each(|stream| _ = stream.reset_state());
    }

    fn is_lossy(&self) -> bool {
        true
    }
}
