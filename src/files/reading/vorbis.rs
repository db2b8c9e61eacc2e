//! Vorbis packets, by way of lewton. Symphonia 0.6 garbles channels that are not coupled.

use super::codec::{Codec, Outcome};
use anyhow::{Context, Result};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::packet::Packet;

const IDENT_BYTES: usize = 30;

pub struct Vorbis {
    ident: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl Vorbis {
    /// `headers` are the identification header and then the setup header.
    pub fn new(headers: &[u8]) -> Result<Self> {
        let (ident, setup) = headers.split_at_checked(IDENT_BYTES).context("it has no headers")?;
        let ident = read_header_ident(ident)?;
        let block_sizes = (ident.blocksize_0, ident.blocksize_1);
        let setup = read_header_setup(setup, ident.audio_channels, block_sizes)?;
        Ok(Self { ident, setup, overlap: PreviousWindowRight::new() })
    }
}

impl Codec for Vorbis {
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f64>) -> Result<Outcome> {
        let Self { ident, setup, overlap } = self;
        let Ok(planes) =
            read_audio_packet_generic::<Vec<Vec<f32>>>(ident, setup, &packet.data, overlap)
        else {
            return Ok(Outcome::Damaged);
        };
        let order = wav_order(planes.len());
        let plane = |channel: usize| &planes[order.get(channel).copied().unwrap_or(channel)];
        let end = plane(0).len().saturating_sub(packet.trim_end.get() as usize);
        for frame in packet.trim_start.get() as usize..end {
            samples.extend((0..planes.len()).map(|channel| f64::from(plane(channel)[frame])));
        }
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        self.overlap = PreviousWindowRight::new();
    }
}

/// Which Vorbis channel each of WAV's is, where they differ: Vorbis has the centre second and
/// the LFE last.
fn wav_order(channels: usize) -> &'static [usize] {
    match channels {
        3 | 5 => &[0, 2, 1],
        6 => &[0, 2, 1, 5, 3, 4],
        7 => &[0, 2, 1, 6, 5, 3, 4],
        8 => &[0, 2, 1, 7, 5, 6, 3, 4],
        _ => &[],
    }
}
