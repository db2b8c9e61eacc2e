//! Vorbis packets, by way of lewton. Symphonia 0.6 garbles channels that are not coupled.

use super::codec::{Codec, Outcome};
use super::xiph_order::XiphOrder;
use crate::files::guarded::guarded;
use crate::files::reading::refusal::Refusal;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

const IDENT_BYTES: usize = 30;

struct Vorbis {
    ident: IdentHeader,
    setup: SetupHeader,
    order: XiphOrder,
    overlap: PreviousWindowRight,
    /// Before a short block, lewton hands over frames that time stamps count with the next packet.
    /// They wait here, if the container counts exactly.
    early: Option<Vec<f64>>,
}

/// `headers` are the identification header and then the setup header.
pub fn open(headers: &[u8], is_counted_exactly: bool) -> Result<Box<dyn Codec>> {
    let read = || {
        let (ident, setup) = headers.split_at_checked(IDENT_BYTES)?;
        let ident = read_header_ident(ident).ok()?;
        let block_sizes = (ident.blocksize_0, ident.blocksize_1);
        Some((read_header_setup(setup, ident.audio_channels, block_sizes).ok()?, ident))
    };
    let (setup, ident) = guarded(read).flatten().ok_or(Refusal::Broken("Vorbis"))?;
    let (order, overlap) = (XiphOrder::of(ident.audio_channels.into()), PreviousWindowRight::new());
    Ok(Box::new(Vorbis { ident, setup, order, overlap, early: is_counted_exactly.then(Vec::new) }))
}

impl Codec for Vorbis {
    fn spec(&self) -> Spec {
        let XiphOrder { layout, sources } = &self.order;
        Spec::new(self.ident.audio_sample_rate, sources.len(), *layout, Depth::F32)
    }

    fn decode(&mut self, packet: &[u8], frames: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let Self { ident, setup, order, overlap, early } = self;
        let Ok(planes) = read_audio_packet_generic::<Vec<Vec<f32>>>(ident, setup, packet, overlap)
        else {
            self.reset();
            return Ok(Outcome::Damaged);
        };
        early.iter_mut().for_each(|early| samples.append(early));
        let planes: Vec<&[f32]> = order.sources.iter().map(|&source| &planes[source][..]).collect();
        let frame = |index: usize| planes.iter().map(move |plane| f64::from(plane[index]));
        samples.extend((0..planes[0].len()).flat_map(frame));
        if let Some(early) = early {
            let wanted = frames as usize * order.sources.len();
            // After a seek or damage, the packet before has left nothing to overlap.
            samples.splice(..0, std::iter::repeat_n(0.0, wanted.saturating_sub(samples.len())));
            early.extend(samples.drain(wanted..).take(order.sources.len() << ident.blocksize_1));
        }
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        self.overlap = PreviousWindowRight::new();
        self.early.iter_mut().for_each(Vec::clear);
    }

    fn is_lossy(&self) -> bool {
        true
    }
}
