//! AIFF, CAF, FLAC, Ogg Vorbis and MP3, by way of Symphonia.

use super::reader::Format;
use super::{Depth, Spec};
use anyhow::{Context, Result, anyhow, bail, ensure};
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, well_known as codecs};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::units::Timestamp;

/// Where FLAC keeps a layout that is not its default.
pub const SPEAKERS_TAG: &str = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

pub struct Decoder {
    format: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    spec: Spec,
    /// Frames to drop, after a seek that landed early.
    surplus: usize,
    damage: Option<String>,
}

impl Decoder {
    pub fn open(source: Box<dyn MediaSource>) -> Result<(Spec, Self)> {
        let stream = MediaSourceStream::new(source, Default::default());
        let probe = symphonia::default::get_probe();
        let (hint, options, tags) = Default::default();
        let mut format = match guarded(|| probe.probe(&hint, stream, options, tags))? {
            Ok(format) => format,
            Err(Error::Unsupported(why)) if why.contains("probe") => {
                bail!("it is not WAV, AIFF, CAF, FLAC, Ogg Vorbis or MP3")
            }
            Err(error) if is_end(&error) => bail!("it ends before its sound"),
            Err(error) => return Err(error.into()),
        };
        let tagged_speakers = tagged_speakers(&mut *format);
        let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
        let parameters = parameters.context("its codec is unknown")?;
        let codecs = symphonia::default::get_codecs();
        let codec = guarded(|| codecs.make_audio_decoder(parameters, &Default::default()))?
            .context("its codec is not PCM, FLAC, ALAC, Vorbis or MP3")?;

        let channels = parameters.channels.clone().unwrap_or_default();
        let spec = Spec {
            rate: parameters.sample_rate.unwrap_or(0),
            channels: channels.count(),
            speakers: tagged_speakers.or_else(|| speakers(&channels)),
            depth: depth(parameters),
            frames: track.num_frames,
        };
        spec.check_limits()?;
        Ok((spec, Self { track: track.id, format, codec, spec, surplus: 0, damage: None }))
    }

    /// Decodes one packet, and says whether there was one.
    fn decode(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        let packet = match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track => packet,
            Ok(packet) => return Ok(packet.is_some()),
            Err(error) if is_end(&error) => {
                self.damage = Some("is truncated".into());
                return Ok(false);
            }
            Err(Error::ResetRequired) => bail!("it is several streams in a row; split it first"),
            Err(error) => return Err(error.into()),
        };
        match self.codec.decode(&packet) {
            Ok(sound) => {
                let shape = (sound.spec().rate(), sound.num_planes());
                ensure!(shape == (self.spec.rate, self.spec.channels), "its format changes midway");
                sound.copy_to_vec_interleaved(samples);
            }
            // Silence keeps the rest in time.
            Err(Error::DecodeError(_) | Error::IoError(_)) => {
                self.damage = Some("has damaged parts, which became silence".into());
                samples.resize(packet.dur.get().min(1 << 16) as usize * self.spec.channels, 0.0);
            }
            Err(error) => return Err(error.into()),
        }
        let dropped = self.surplus.min(samples.len() / self.spec.channels);
        samples.drain(..dropped * self.spec.channels);
        self.surplus -= dropped;
        Ok(true)
    }
}

impl Format for Decoder {
    fn read(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        while samples.is_empty() && guarded(|| self.decode(samples))?? {}
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        let target = SeekTo::Timestamp { ts: Timestamp::new(frame as i64), track_id: self.track };
        let landed = guarded(|| self.format.seek(SeekMode::Accurate, target))??;
        self.codec.reset();
        self.surplus = (frame as i64 - landed.actual_ts.get().max(0)).max(0) as usize;
        Ok(())
    }

    fn damage(&self) -> Option<String> {
        self.damage.clone()
    }
}

/// A malformed file can make a decoder panic, and that must not end a batch or the app.
fn guarded<T>(decode: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).map_err(|_| anyhow!("it is malformed"))
}

fn is_end(error: &Error) -> bool {
    matches!(error, Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof)
}

fn depth(parameters: &AudioCodecParameters) -> Depth {
    match parameters.codec {
        codecs::CODEC_ID_PCM_F64BE | codecs::CODEC_ID_PCM_F64LE => Depth::F64,
        codecs::CODEC_ID_PCM_F32BE | codecs::CODEC_ID_PCM_F32LE => Depth::F32,
        codecs::CODEC_ID_PCM_ALAW | codecs::CODEC_ID_PCM_MULAW => Depth::Integer(16),
        _ => parameters.bits_per_sample.map_or(Depth::F32, Depth::holding_integers),
    }
}

fn speakers(channels: &Channels) -> Option<u32> {
    // Symphonia's first 18 positions are WAV's. It calls a single channel left.
    match channels {
        Channels::Positioned(positions) if channels.count() > 1 && positions.bits() < 1 << 18 => {
            Some(positions.bits() as u32)
        }
        _ => None,
    }
}

fn tagged_speakers(format: &mut dyn FormatReader) -> Option<u32> {
    let metadata = format.metadata();
    let tags = &metadata.current()?.media.tags;
    let tag = tags.iter().find(|tag| tag.raw.key.eq_ignore_ascii_case(SPEAKERS_TAG))?;
    u32::from_str_radix(tag.raw.value.to_string().get(2..)?, 16).ok()
}
