//! One of Symphonia's decoders, behind our interface.

use super::codec::{Codec, Outcome};
use crate::files::guarded::guarded;
use crate::files::spec::Spec;
use anyhow::Result;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

pub struct Symphonia {
    decoder: Box<dyn AudioDecoder>,
    spec: Spec,
    /// What ADPCM must be told of each packet.
    packet_frames: u64,
}

pub fn parameters(codec: AudioCodecId, spec: &Spec) -> AudioCodecParameters {
    let mut parameters = AudioCodecParameters::new();
    let channels = Channels::Discrete(spec.channels as u16);
    parameters.for_codec(codec).with_sample_rate(spec.rate).with_channels(channels);
    parameters
}

impl Symphonia {
    /// `None` if Symphonia will not have these parameters.
    pub fn new(parameters: &AudioCodecParameters, spec: Spec) -> Option<Self> {
        let codecs = symphonia::default::get_codecs();
        let decoder =
            guarded(|| codecs.make_audio_decoder(parameters, &Default::default()))?.ok()?;
        Some(Self { decoder, spec, packet_frames: parameters.frames_per_block.unwrap_or(0) })
    }
}

impl Codec for Symphonia {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        let packet = Packet::new(0, Timestamp::ZERO, Duration::new(self.packet_frames), packet);
        Ok(match self.decoder.decode(&packet) {
            Ok(sound)
                if (sound.spec().rate(), sound.num_planes())
                    == (self.spec.rate, self.spec.channels) =>
            {
                sound.copy_to_vec_interleaved(samples);
                Outcome::Decoded
            }
            _ => Outcome::Damaged,
        })
    }

    fn reset(&mut self) {
        self.decoder.reset();
    }
}
