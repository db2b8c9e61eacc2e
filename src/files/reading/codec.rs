//! Turns the packets of a compressed file into samples.

use super::vorbis::Vorbis;
use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

#[derive(PartialEq)]
pub enum Outcome {
    Decoded,
    Damaged,
}

pub trait Codec: Send {
    /// Fills the empty `samples` with the packet's frames, interleaved.
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f64>) -> Result<Outcome>;

    /// Forgets the packets before a seek.
    fn reset(&mut self);
}

pub fn open(parameters: &AudioCodecParameters) -> Result<Box<dyn Codec>> {
    if parameters.codec == CODEC_ID_VORBIS {
        return Ok(Box::new(Vorbis::new(parameters.extra_data.as_deref().unwrap_or_default())?));
    }
    let decoder =
        symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
    let decoder = decoder.context("its codec is not FLAC, ALAC, Vorbis or MP3")?;
    let channels = parameters.channels.as_ref().map(|channels| channels.count());
    Ok(Box::new(Symphonia { decoder, shape: parameters.sample_rate.zip(channels) }))
}

struct Symphonia {
    decoder: Box<dyn AudioDecoder>,
    /// The rate and the number of channels that the file began with.
    shape: Option<(u32, usize)>,
}

impl Codec for Symphonia {
    fn decode(&mut self, packet: &Packet, samples: &mut Vec<f64>) -> Result<Outcome> {
        let sound = match self.decoder.decode(packet) {
            Err(Error::DecodeError(_) | Error::IoError(_)) => return Ok(Outcome::Damaged),
            sound => sound?,
        };
        let shape = (sound.spec().rate(), sound.num_planes());
        ensure!(Some(shape) == self.shape, "its format changes midway");
        sound.copy_to_vec_interleaved(samples);
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        self.decoder.reset();
    }
}
