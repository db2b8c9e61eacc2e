//! Apple Lossless. The number of channels names the speakers, and Symphonia has some of them wrong.

use super::codec::{Codec, Outcome};
use super::symphonia::{Symphonia, parameters};
use crate::files::bytes::ByteOrder::Big;
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use symphonia::core::codecs::audio::well_known::CODEC_ID_ALAC;

const MASKS: [u32; 8] = [0, 0, 0x7, 0x107, 0x37, 0x3f, 0x13f, 0xff];
const CONFIGURATION_BYTES: usize = 24;
const ATOM_BYTES: usize = 12;

struct Alac(Symphonia);

pub fn open(mut cookie: &[u8]) -> Result<Box<dyn Codec>> {
    // The configuration may come wrapped in two atoms.
    while let Some(b"frma" | b"alac") = cookie.get(4..8) {
        cookie = cookie.get(ATOM_BYTES..).unwrap_or_default();
    }
    let open = || {
        let configuration = cookie.get(..CONFIGURATION_BYTES)?;
        let (bits, channels) = (configuration[5], usize::from(configuration[9]));
        let layout = Layout::of_mask(*MASKS.get(channels.checked_sub(1)?)?);
        let rate = Big.number(&configuration[20..]) as u32;
        let spec = Spec::new(rate, channels, layout, Depth::holding_integers(bits.into()));
        let mut parameters = parameters(CODEC_ID_ALAC, &spec);
        parameters.with_extra_data(configuration.into());
        Symphonia::new(&parameters, spec)
    };
    Ok(Box::new(Alac(open().ok_or(Refusal::Broken("ALAC"))?)))
}

impl Codec for Alac {
    fn spec(&self) -> Spec {
        self.0.spec()
    }

    fn decode(&mut self, packet: &[u8], frames: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let outcome = self.0.decode(packet, frames, samples)?;
        // Symphonia puts the surround pair last, and the mask has it after the LFE.
        if let channels @ 7.. = self.spec().channels {
            samples.chunks_exact_mut(channels).for_each(|frame| frame[4..].rotate_right(2));
        }
        Ok(outcome)
    }
}
