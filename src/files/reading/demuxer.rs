//! Opens a compressed file with Symphonia, and keeps it from losing the file's end.

use anyhow::{Result, bail};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use symphonia::core::errors::Error;
use symphonia::core::formats::well_known::FORMAT_ID_MP3;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

const ID3V1_BYTES: u64 = 128;

/// The packets, and how many frames they should make if that is known.
pub fn open(source: Box<dyn MediaSource>) -> Result<(Box<dyn FormatReader>, Option<u64>)> {
    let is_file = source.is_seekable();
    let mut format = probe(if is_file { without_id3v1(source)? } else { source })?;
    let mut counted_frames = None;
    // Symphonia guesses an MP3's length from the file's, and stops there. So it is not told.
    if is_file && format.format_info().format == FORMAT_ID_MP3 {
        counted_frames = count_frames(&mut *format);
        let mut bytes = format.into_inner();
        bytes.rewind()?;
        format = probe(Box::new(Seekable { bytes, length: None }))?;
    }
    let stated_frames = format.default_track(TrackType::Audio).and_then(|track| track.num_frames);
    Ok((format, stated_frames.max(counted_frames)))
}

pub fn is_end(error: &Error) -> bool {
    matches!(error, Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof)
}

fn probe(source: Box<dyn MediaSource>) -> Result<Box<dyn FormatReader>> {
    let stream = MediaSourceStream::new(source, Default::default());
    let (hint, options, tags) = Default::default();
    match symphonia::default::get_probe().probe(&hint, stream, options, tags) {
        Err(Error::Unsupported(why)) if why.contains("probe") => bail!(super::format::NOT_SOUND),
        Err(error) if is_end(&error) => bail!("it ends before its sound"),
        format => Ok(format?),
    }
}

/// Some taggers put one after FLAC too, where it would spoil the last packet.
fn without_id3v1(mut source: Box<dyn MediaSource>) -> io::Result<Box<dyn MediaSource>> {
    let Some(length) = source.byte_len().and_then(|length| length.checked_sub(ID3V1_BYTES)) else {
        return Ok(source);
    };
    let mut mark = [0; 3];
    source.seek(SeekFrom::Start(length))?;
    source.read_exact(&mut mark)?;
    source.rewind()?;
    if &mark != b"TAG" {
        return Ok(source);
    }
    Ok(Box::new(Seekable { bytes: source.take(length), length: Some(length) }))
}

/// Goes through the packets without decoding them.
fn count_frames(format: &mut dyn FormatReader) -> Option<u64> {
    let track = format.default_track(TrackType::Audio)?;
    let unheard = u64::from(track.delay.unwrap_or(0) + track.padding.unwrap_or(0));
    let packets = std::iter::from_fn(|| format.next_packet().ok()?);
    packets.map(|packet| packet.dur.get()).sum::<u64>().checked_sub(unheard)
}

struct Seekable<R> {
    bytes: R,
    length: Option<u64>,
}

impl<R: Read> Read for Seekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl<R: Seek> Seek for Seekable<R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}

impl<R: Read + Seek + Send + Sync> MediaSource for Seekable<R> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        self.length
    }
}
