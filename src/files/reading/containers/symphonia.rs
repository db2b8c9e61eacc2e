//! What the containers that Symphonia reads have in common.

use crate::files::bytes::ByteOrder::{Big, Little};
use crate::files::guarded::guarded;
use crate::files::reading::codecs::flac::Flac;
use crate::files::reading::codecs::frame_header::FrameHeader;
use crate::files::reading::codecs::pcm::{Encoding, Kind, Pcm};
use crate::files::reading::codecs::{Codec, aac, alac, mpeg, opus, vorbis};
use crate::files::reading::demuxer::Stream;
use crate::files::reading::format::TRUNCATED;
use crate::files::reading::refusal::Refusal;
use crate::files::reading::source::Source;
use crate::files::speakers::Layout;
use anyhow::Result;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::errors::Error;
use symphonia::core::io::{MediaSource, MediaSourceStream};

/// Four bytes that Symphonia is shown in place of a part's name, so that it passes the part by.
pub type Disguise = (u64, [u8; 4]);

struct Bytes {
    source: Source,
    disguises: Vec<Disguise>,
    is_seekable: bool,
}

pub fn stream_of(
    source: Source,
    disguises: Vec<Disguise>,
    is_seekable: bool,
) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(Bytes { source, disguises, is_seekable }), Default::default())
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, count) = (self.source.position(), self.source.read(buffer)?);
        for (position, byte) in self.disguises.iter().flat_map(|&(at, name)| (at..).zip(name)) {
            if let Some(index) = position.checked_sub(start).filter(|&index| index < count as u64) {
                buffer[index as usize] = byte;
            }
        }
        Ok(count)
    }
}

impl Seek for Bytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(to)
    }
}

impl MediaSource for Bytes {
    fn is_seekable(&self) -> bool {
        self.is_seekable
    }

    fn byte_len(&self) -> Option<u64> {
        self.source.length().filter(|_| self.is_seekable)
    }
}

/// Calls Symphonia. The outer error is the system's, and the inner one is the file's fault.
pub fn ask<T>(call: impl FnOnce() -> Result<T, Error>) -> io::Result<Result<T, Error>> {
    match guarded(call).unwrap_or(Err(Error::DecodeError("panic"))) {
        Err(Error::IoError(error)) if error.raw_os_error().is_some() => Err(error),
        outcome => Ok(outcome),
    }
}

/// What to say when packets stop before the file does.
pub fn fault_of(error: &Error) -> &'static str {
    match error {
        Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => TRUNCATED,
        _ => "is truncated or damaged, and was read as far as it could be",
    }
}

/// What a container knows of a stream beyond Symphonia's parameters.
pub struct Hints<'a> {
    pub container: &'static str,
    pub first_packet: &'a [u8],
    pub layout: Option<Layout>,
}

pub fn open_stream(parameters: &AudioCodecParameters, hints: Hints) -> Result<Stream> {
    let setup = parameters.extra_data.as_deref().unwrap_or_default();
    let codec: Box<dyn Codec> = match parameters.codec {
        CODEC_ID_OPUS => return opus::open(setup).map(|(codec, delay)| Stream { codec, delay }),
        CODEC_ID_VORBIS => vorbis::open(setup, hints.container == "Ogg")?,
        CODEC_ID_FLAC => Box::new(Flac::new(setup, hints.layout)?),
        CODEC_ID_ALAC => alac::open(setup)?,
        CODEC_ID_AAC => aac::open(setup)?,
        // Containers are careless about the layer and the channels, and each frame says both.
        CODEC_ID_MP1 | CODEC_ID_MP2 | CODEC_ID_MP3 => mpeg::open(
            &FrameHeader::parse(hints.first_packet).ok_or(Refusal::Broken(hints.container))?,
        )?,
        _ => match pcm_encoding(parameters) {
            // In MP4, Symphonia misses the byte order and takes each frame for a packet.
            Some(encoding) if hints.container != "MP4" => {
                let channels = parameters.channels.as_ref().map_or(0, |channels| channels.count());
                Box::new(Pcm::new(
                    encoding,
                    parameters.sample_rate.unwrap_or(0),
                    channels as u64,
                    0,
                )?)
            }
            _ => {
                return Err(Refusal::of(format!("{} in {}", name_of(parameters), hints.container)));
            }
        },
    };
    Ok(Stream { codec, delay: 0 })
}

fn pcm_encoding(parameters: &AudioCodecParameters) -> Option<Encoding> {
    let (kind, order, bits) = match parameters.codec {
        CODEC_ID_PCM_S16LE => (Kind::Signed, Little, 16),
        CODEC_ID_PCM_S24LE => (Kind::Signed, Little, 24),
        CODEC_ID_PCM_S32LE => (Kind::Signed, Little, 32),
        CODEC_ID_PCM_S16BE => (Kind::Signed, Big, 16),
        CODEC_ID_PCM_S24BE => (Kind::Signed, Big, 24),
        CODEC_ID_PCM_S32BE => (Kind::Signed, Big, 32),
        CODEC_ID_PCM_F32LE => (Kind::Float, Little, 32),
        CODEC_ID_PCM_F64LE => (Kind::Float, Little, 64),
        _ => return None,
    };
    Some(Encoding { kind, order, bits })
}

fn name_of(parameters: &AudioCodecParameters) -> &'static str {
    match parameters.codec {
        CODEC_ID_AC3 => "AC-3",
        CODEC_ID_EAC3 => "E-AC-3",
        CODEC_ID_DCA => "DTS",
        CODEC_ID_TRUEHD => "Dolby TrueHD",
        CODEC_ID_WAVPACK => "WavPack",
        CODEC_ID_TTA => "True Audio",
        _ if pcm_encoding(parameters).is_some() => "PCM",
        _ => "a rare codec",
    }
}
