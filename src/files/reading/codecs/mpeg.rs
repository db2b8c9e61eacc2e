//! MP3 and the two layers before it, by way of `nanomp3`. Symphonia 0.6 leaves one band of a mixed
//! block unscaled, which comes out far above full scale.

use super::aac;
use super::codec::{Codec, Outcome};
use super::frame_header::{Coding, FrameHeader};
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use nanomp3_core::{DecodeError, Decoder, MAX_SAMPLES_PER_FRAME};

struct Mpeg {
    decoder: Decoder,
    latest: FrameHeader,
}

/// The codec for frames like this one.
pub fn open(header: &FrameHeader) -> Result<Box<dyn Codec>> {
    match header.coding {
        Coding::Aac(configuration) => aac::open(&configuration),
        Coding::Layer(_) => Ok(Box::new(Mpeg { decoder: Decoder::new(), latest: *header })),
    }
}

impl Codec for Mpeg {
    fn spec(&self) -> Spec {
        Spec::new(self.latest.rate, self.latest.channels, Layout::Unstated, Depth::F32)
    }

    fn decode(&mut self, mut packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let turn =
            FrameHeader::parse(packet).filter(|next| next.differs_only_in_channels(&self.latest));
        self.latest = turn.unwrap_or(self.latest);
        // The decoder is given one frame exactly, or it would hunt for a run of them.
        while let Some(header) =
            FrameHeader::parse(packet).filter(|next| next.is_like(&self.latest))
            && let Some(frame) = packet.split_off(..header.bytes)
        {
            let mut sound = [0.0_f32; MAX_SAMPLES_PER_FRAME];
            match self.decoder.decode(frame, &mut sound).1 {
                // After a cut or a seek, a frame's data began in frames that are gone. It is silent.
                Ok(_) | Err(DecodeError::ReservoirUnavailable(_)) => {}
                Err(_) => return Ok(Outcome::Damaged),
            }
            let count = header.frames as usize * header.channels;
            samples.extend(sound[..count].iter().copied().map(f64::from));
        }
        Ok(if samples.is_empty() { Outcome::Damaged } else { Outcome::Decoded })
    }

    fn reset(&mut self) {
        self.decoder = Decoder::new();
    }

    fn is_lossy(&self) -> bool {
        true
    }
}
