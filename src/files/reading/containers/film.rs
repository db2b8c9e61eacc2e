//! One sound track of a container that can hold several, and pictures: MP4 or Matroska.

use super::symphonia::{Hints, ask, fault_of, open_stream};
use crate::files::metadata::Metadata;
use crate::files::reading::demuxer::{Demuxer, Length, Packet, Packets, Piece, Stamp, Stream};
use crate::files::reading::format::{Notes, TRUNCATED};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use anyhow::Result;
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::packet::Packet as Raw;
use symphonia::core::units::{TimeBase, Timestamp};

/// Opens the container from its start.
pub type Opener = Box<dyn Fn() -> Result<Box<dyn FormatReader>> + Send>;

/// Where the sound ends, among the frames that the packets make.
#[derive(Clone, Copy)]
pub enum End {
    WithLastPacket {
        padding: u64,
    },
    /// So many frames after the first packet's start.
    At(u64),
}

pub struct Film {
    pub packets: Packets,
    /// How long after the film's start its sound starts.
    pub late_seconds: f64,
}

pub struct SoundTrack {
    reader: Box<dyn FormatReader>,
    reopen: Opener,
    pub id: u32,
    pub rate: u32,
    /// Of the time stamps.
    pub seconds_per_tick: f64,
    /// The track's length in ticks, if it is stated.
    pub ticks: Option<u64>,
    /// The encoder's delay, in frames.
    pub delay: u64,
    pub end: End,
    /// Then running out of bytes is only the end of a recording that states no sizes.
    pub is_known_whole: bool,
    first_tick: i64,
    /// The earliest stamp among the other tracks' packets that have been passed, in seconds.
    others_start: f64,
    has_exact_stamps: bool,
    unannounced: Option<Stream>,
    /// One packet is read ahead: it tells how long the one before it is, and which is the last.
    upcoming: Result<Option<Raw>, Error>,
}

impl SoundTrack {
    /// `layout_of` gives the layout that a track's FLAC tags state.
    pub fn open(
        container: &'static str,
        reader: Box<dyn FormatReader>,
        reopen: Opener,
        layout_of: impl Fn(u32) -> Option<Layout>,
        metadata: &mut Metadata,
    ) -> Result<Self> {
        let rare = || Refusal::of(format!("a rare codec in {container}"));
        let track = reader.default_track(TrackType::Audio).ok_or_else(rare)?.clone();
        let parameters = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or_else(rare)?;
        let base = track.time_base.ok_or(Refusal::Broken(container))?;
        let others = reader.tracks().iter().filter(|other| other.id != track.id);
        if others.filter_map(|other| other.codec_params.as_ref()?.audio()).count() > 0 {
            metadata.lose("the other sound tracks");
        }
        let mut sound = Self {
            reader,
            reopen,
            id: track.id,
            rate: 0,
            seconds_per_tick: seconds_per_tick(base),
            ticks: track.duration.map(|ticks| ticks.get()).filter(|&ticks| ticks > 0),
            delay: 0,
            end: End::WithLastPacket { padding: 0 },
            is_known_whole: false,
            first_tick: 0,
            others_start: f64::INFINITY,
            has_exact_stamps: parameters.codec != CODEC_ID_VORBIS,
            unannounced: None,
            upcoming: Ok(None),
        };
        _ = sound.read_ahead()?;
        let first = sound.upcoming.as_ref().map_err(|_| Refusal::Broken(container))?.as_ref();
        let first_packet = first.map_or(&[][..], |packet| &packet.data);
        let stream = open_stream(
            parameters,
            Hints { container, first_packet, layout: layout_of(track.id) },
        )?;
        sound.first_tick = first.map_or(0, |packet| packet.pts.get());
        (sound.rate, sound.delay) = (stream.codec.spec().rate, stream.delay);
        sound.unannounced = Some(stream);
        Ok(sound)
    }

    /// By how long the first packet follows the first of any other track, if one came before it.
    pub fn seconds_after_others(&self) -> f64 {
        self.first_tick as f64 * self.seconds_per_tick - self.others_start
    }

    pub fn into_film(self, length: Length, late_seconds: f64) -> Film {
        let packets = Packets { demuxer: Box::new(self), length };
        Film { packets, late_seconds: late_seconds.max(0.0) }
    }

    pub fn frames_in(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.rate)).round() as u64
    }

    /// Counted from the first packet's start.
    fn frame_at(&self, tick: i64) -> u64 {
        self.frames_in(tick.saturating_sub(self.first_tick) as f64 * self.seconds_per_tick)
    }

    /// Returns the packet that was upcoming.
    fn read_ahead(&mut self) -> Result<Result<Option<Raw>, Error>> {
        loop {
            let next = match ask(|| self.reader.next_packet())? {
                Err(error) if self.is_known_whole && fault_of(&error) == TRUNCATED => Ok(None),
                next => next,
            };
            let other = match next {
                Ok(Some(packet)) if packet.track_id != self.id => packet,
                next => return Ok(std::mem::replace(&mut self.upcoming, next)),
            };
            let track = self.reader.tracks().iter().find(|track| track.id == other.track_id);
            if let Some(base) = track.and_then(|track| track.time_base) {
                let seconds = other.pts.get() as f64 * seconds_per_tick(base);
                self.others_start = self.others_start.min(seconds);
            }
        }
    }

    fn upcoming_frame(&self) -> Option<u64> {
        Some(self.frame_at(self.upcoming.as_ref().ok()?.as_ref()?.pts.get()))
    }
}

pub fn seconds_per_tick(base: TimeBase) -> f64 {
    f64::from(base.numer.get()) / f64::from(base.denom.get())
}

impl Demuxer for SoundTrack {
    fn next(&mut self, notes: &mut Notes) -> Result<Option<Piece>> {
        if let Some(stream) = self.unannounced.take() {
            return Ok(Some(Piece::Stream(Stream { delay: self.delay, ..stream })));
        }
        let Some(start) = self.upcoming_frame() else {
            self.upcoming.as_ref().err().into_iter().for_each(|error| notes.fault(fault_of(error)));
            return Ok(None);
        };
        let Ok(Some(packet)) = self.read_ahead()? else { return Ok(None) };
        let stated_end = self.frame_at(packet.pts.get().saturating_add_unsigned(packet.dur.get()));
        let frames = self.upcoming_frame().unwrap_or(stated_end).saturating_sub(start);
        let (padding, most_frames) = match self.end {
            End::At(end) if start >= end => return Ok(None),
            End::At(end) => (0, Some(end - start)),
            End::WithLastPacket { padding } if matches!(self.upcoming, Ok(None)) => (padding, None),
            End::WithLastPacket { .. } => (0, None),
        };
        let (data, stamp) =
            (packet.data.into(), Some(Stamp { frame: start, is_exact: self.has_exact_stamps }));
        Ok(Some(Piece::Packet(Packet { data, frames, padding, most_frames, stamp })))
    }

    fn seek(&mut self, frame: u64) -> Result<i64> {
        let ticks = frame as f64 / f64::from(self.rate) / self.seconds_per_tick;
        let ts = Timestamp::new(self.first_tick.saturating_add(ticks as i64));
        let to = SeekTo::Timestamp { ts, track_id: self.id };
        // Without an index Symphonia only goes forwards, and after a seek it has stale packets.
        self.reader = (self.reopen)()?;
        let has_landed = frame > 0 && ask(|| self.reader.seek(SeekMode::Accurate, to))?.is_ok();
        _ = self.read_ahead()?;
        if !has_landed || self.upcoming_frame().is_none_or(|landed| landed > frame + self.delay) {
            self.reader = (self.reopen)()?;
            _ = self.read_ahead()?;
        }
        Ok(self.upcoming_frame().unwrap_or(0) as i64 - self.delay as i64)
    }
}
