//! FLAC, ALAC, Ogg Vorbis and MP3, whose packets Symphonia finds.

use super::codec::{self, Codec, Outcome};
use super::demuxer::{self, is_end};
use super::format::Format;
use crate::files::riff::SPEAKERS_TAG;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::{Context, Result, anyhow, bail};
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_ALAC, CODEC_ID_FLAC, CODEC_ID_MP3, CODEC_ID_VORBIS,
};
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::MediaSource;
use symphonia::core::units::{Duration, Timestamp};

/// A longer gap is more likely a damaged time stamp.
const LONGEST_GAP_FRAMES: i64 = 1 << 18;
/// Encoders are not exact about where a Vorbis packet starts.
const VORBIS_STAMP_SLACK: i64 = 2048;
const ALAC_PACKET_FRAMES: u64 = 4096;

pub struct Decoder {
    format: Box<dyn FormatReader>,
    codec: Box<dyn Codec>,
    codec_id: AudioCodecId,
    track: u32,
    spec: Spec,
    /// The silence that an MP3's encoder added at its end.
    mp3_padding: Option<u64>,
    /// Frames to drop, after a seek that landed early.
    surplus: usize,
    /// Where the next packet should start.
    next_frame: Option<i64>,
    damage: Option<String>,
}

impl Decoder {
    pub fn open(source: Box<dyn MediaSource>) -> Result<(Spec, Self)> {
        let (mut format, frames) = guarded(|| demuxer::open(source))??;
        let tagged_speakers = tagged_speakers(&mut *format);
        let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
        let parameters = parameters.context("its codec is unknown")?;
        let codec = guarded(|| codec::open(parameters))??;

        let channels = channels(parameters).unwrap_or_default();
        let spec = Spec {
            rate: parameters.sample_rate.unwrap_or(0),
            channels: channels.count(),
            layout: Layout::of_mask(tagged_speakers.or_else(|| speakers(&channels)).unwrap_or(0)),
            depth: depth(parameters),
            frames,
        };
        spec.check_limits()?;
        Ok((
            spec,
            Self {
                track: track.id,
                mp3_padding: (parameters.codec == CODEC_ID_MP3)
                    .then(|| track.padding.unwrap_or(0).into()),
                codec_id: parameters.codec,
                format,
                codec,
                spec,
                surplus: 0,
                next_frame: None,
                damage: None,
            },
        ))
    }

    /// Decodes one packet, and says whether there was one.
    fn decode(&mut self, samples: &mut Vec<f64>) -> Result<bool> {
        let mut packet = match self.format.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track => packet,
            Ok(packet) => return Ok(packet.is_some()),
            Err(error) if is_end(&error) => {
                self.damage = Some("is truncated".into());
                return Ok(false);
            }
            Err(Error::ResetRequired) => bail!("it is several streams in a row; split it first"),
            Err(error) => return Err(error.into()),
        };
        if self.mp3_padding.is_some_and(|padding| packet.trim_end.get() > padding) {
            // It is past the stated end, so another MP3 was joined on.
            packet.trim_end = Duration::ZERO;
        }
        let outcome = self.codec.decode(&packet, samples)?;
        let (start, length) = (packet.pts.get(), packet.dur.get() as i64);
        let expected = self.next_frame.replace(start + length);
        // The FLAC and Ogg readers pass over damage without a word, but the time stamps show it.
        let decoded = (samples.len() / self.spec.channels) as i64;
        let missing = expected.map_or(0, |expected| start + length - expected - decoded);
        let lost_frames = match self.codec_id {
            _ if outcome == Outcome::Damaged => missing.max(length),
            CODEC_ID_FLAC => missing,
            CODEC_ID_VORBIS if missing > VORBIS_STAMP_SLACK => missing,
            _ => 0,
        };
        if lost_frames > 0 {
            // Silence keeps the rest in time.
            self.damage = Some("has damaged parts, which became silence".into());
            let lost_samples = lost_frames.min(LONGEST_GAP_FRAMES) as usize * self.spec.channels;
            samples.splice(..0, std::iter::repeat_n(0.0, lost_samples));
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
        self.next_frame = None;
        self.surplus = (frame as i64 - landed.actual_ts.get().max(0)).max(0) as usize;
        Ok(())
    }

    fn overstated_frames(&self) -> u64 {
        match self.codec_id {
            // ffmpeg states the length of ALAC in whole packets.
            CODEC_ID_ALAC => ALAC_PACKET_FRAMES - 1,
            CODEC_ID_VORBIS => VORBIS_STAMP_SLACK as u64,
            _ => 0,
        }
    }

    fn damage(&self) -> Option<String> {
        self.damage.clone()
    }
}

/// A malformed file can make a decoder panic, and that must not end a batch or the app.
fn guarded<T>(decode: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).map_err(|_| anyhow!("it is malformed"))
}

fn depth(parameters: &AudioCodecParameters) -> Depth {
    // ALAC keeps its depth in its cookie, which may come wrapped in two atoms.
    let alac_bits = || {
        let cookie =
            parameters.extra_data.as_ref().filter(|_| parameters.codec == CODEC_ID_ALAC)?;
        let start = if cookie.get(4..8)? == b"frma" { 24 } else { 0 };
        cookie.get(start + 5).map(|&bits| bits.into())
    };
    let bits = alac_bits().or(parameters.bits_per_sample).filter(|&bits| bits > 0);
    bits.map_or(Depth::F32, Depth::holding_integers)
}

fn channels(parameters: &AudioCodecParameters) -> Option<Channels> {
    // Past eight channels Vorbis names no speakers, and Symphonia then gives no count either.
    let vorbis_count = || {
        let header = parameters.extra_data.as_ref().filter(|_| parameters.codec == CODEC_ID_VORBIS);
        header?.get(11).map(|&count| Channels::Discrete(count.into()))
    };
    parameters.channels.clone().or_else(vorbis_count)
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
