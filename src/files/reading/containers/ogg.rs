//! Ogg, also as a chain of streams.

use super::ogg_tags::{self, Tags};
use super::symphonia::{Hints, ask, fault_of, open_stream};
use crate::files::bytes::find;
use crate::files::metadata::{Metadata, vorbis_comment};
use crate::files::reading::demuxer::{Demuxer, Length, Packet, Packets, Piece, Stream};
use crate::files::reading::format::Notes;
use crate::files::reading::refusal::Refusal;
use crate::files::reading::source::Source;
use crate::files::speakers::Layout;
use anyhow::{Context, Result};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, ReadOnlySource};
use symphonia::default::formats::OggReader;

/// Encoders are not exact about where a packet starts, and least so those of Vorbis.
const STAMP_SLACK: i64 = 100;
const VORBIS_STAMP_SLACK: i64 = 2048;

struct Ogg {
    reader: OggReader<'static>,
    tags: Tags,
    /// The file's start, unless it is a pipe.
    start: Option<Source>,
    layout: Option<Layout>,
    /// The stream of the chain that is being read, once it has been announced.
    link: Option<Link>,
    /// The packet after a gap.
    waiting: Option<Packet>,
}

struct Link {
    track: u32,
    slack: i64,
    /// Where the next packet should start.
    next_frame: Option<i64>,
}

pub fn open(mut source: Source, metadata: &mut Metadata) -> Result<Packets> {
    let first_pages = source.peek(1 << 10)?;
    if find(first_pages, b"Speex   ").is_some() {
        return Err(Refusal::of("Speex in Ogg"));
    }
    let codecs: [&[u8]; 4] = [b"\x01vorbis", b"OpusHead", b"FLAC", b"PCM  "];
    if find(first_pages, b"\x80theora").is_some()
        && codecs.iter().all(|c| find(first_pages, c).is_none())
    {
        return Err(Refusal::Soundless.into());
    }
    let start = source.duplicate().ok();
    let (reader, tags) = reader_of(source, metadata)?;
    let length = if start.is_some() { Length::ToBeCounted } else { Length::Unknown };
    let layout = vorbis_comment::layout_among(&metadata.fields);
    Ok(Packets {
        demuxer: Box::new(Ogg { reader, tags, start, layout, link: None, waiting: None }),
        length,
    })
}

/// Symphonia is not let seek, since it knows only one stream of a chain.
fn reader_of(source: Source, metadata: &mut Metadata) -> Result<(OggReader<'static>, Tags)> {
    let (pages, tags) = ogg_tags::open(source);
    let stream = MediaSourceStream::new(Box::new(ReadOnlySource::new(pages)), Default::default());
    let reader = ask(|| OggReader::try_new(stream, Default::default()))?;
    tags.move_to(metadata);
    Ok((reader.map_err(|_| Refusal::Broken("Ogg"))?, tags))
}

impl Ogg {
    fn start_link(&mut self) -> Result<Stream> {
        let track = self.reader.default_track(TrackType::Audio);
        let sound = track.and_then(|track| Some((track.id, track.codec_params.as_ref()?.audio()?)));
        let (track, parameters) = sound.ok_or_else(|| Refusal::of("a rare codec in Ogg"))?;
        let slack =
            if parameters.codec == CODEC_ID_VORBIS { VORBIS_STAMP_SLACK } else { STAMP_SLACK };
        self.link = Some(Link { track, slack, next_frame: None });
        open_stream(parameters, Hints { container: "Ogg", first_packet: &[], layout: self.layout })
    }
}

impl Demuxer for Ogg {
    fn next(&mut self, notes: &mut Notes) -> Result<Option<Piece>> {
        if let Some(packet) = self.waiting.take() {
            return Ok(Some(Piece::Packet(packet)));
        }
        while let Some(link) = &mut self.link {
            let packet = match ask(|| self.reader.next_packet())? {
                Ok(Some(packet)) if packet.track_id == link.track => packet,
                Ok(Some(_)) => continue,
                // Symphonia passes over a stream with a header missing as if the file had ended.
                Ok(None) if self.tags.are_left() => {
                    notes.fault("is damaged, and the last stream of its chain is left out");
                    return Ok(None);
                }
                Ok(None) => return Ok(None),
                Err(Error::ResetRequired) => {
                    // Symphonia's copies of the tags would pile up over days.
                    self.reader.metadata().skip_to_latest();
                    notes.metadata.add_stray_fields(|stray| self.tags.move_to(stray));
                    break;
                }
                Err(error) => {
                    notes.fault(fault_of(&error));
                    return Ok(None);
                }
            };
            // Symphonia passes over a damaged page without a word, but the time stamps show it.
            let start = packet.pts.get().saturating_add_unsigned(packet.trim_start.get());
            let expected = link.next_frame.replace(start.saturating_add_unsigned(packet.dur.get()));
            let missing = expected.map_or(0, |expected| start.saturating_sub(expected));
            let padding = packet.trim_end.get();
            let packet = Packet::new(packet.data.into(), packet.dur.get() + padding, padding);
            if missing > link.slack {
                self.waiting = Some(packet);
                return Ok(Some(Piece::Gap(missing as u64)));
            }
            return Ok(Some(Piece::Packet(packet)));
        }
        Ok(Some(Piece::Stream(self.start_link()?)))
    }

    fn seek(&mut self, _: u64) -> Result<i64> {
        let start = self.start.as_ref().context("it is a pipe")?.duplicate()?;
        (self.reader, self.tags) = reader_of(start, &mut Metadata::default())?;
        (self.link, self.waiting) = (None, None);
        Ok(0)
    }
}
