//! One sound track of a container that can hold several, and pictures: MP4 or Matroska.

use super::symphonia::{Hints, ask, fault_of, open_stream};
use crate::files::metadata::Metadata;
use crate::files::reading::demuxer::{Demuxer, Packet, Piece, Stream};
use crate::files::reading::format::{Notes, TRUNCATED};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use anyhow::Result;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::packet::Packet as Raw;
use symphonia::core::units::Timestamp;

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
            seconds_per_tick: f64::from(base.numer.get()) / f64::from(base.denom.get()),
            ticks: track.duration.map(|ticks| ticks.get()).filter(|&ticks| ticks > 0),
            delay: 0,
            end: End::WithLastPacket { padding: 0 },
            is_known_whole: false,
            first_tick: 0,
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
            if !matches!(&next, Ok(Some(packet)) if packet.track_id != self.id) {
                return Ok(std::mem::replace(&mut self.upcoming, next));
            }
        }
    }

    fn upcoming_frame(&self) -> Option<u64> {
        Some(self.frame_at(self.upcoming.as_ref().ok()?.as_ref()?.pts.get()))
    }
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
        Ok(Some(Piece::Packet(Packet { data: packet.data.into(), frames, padding, most_frames })))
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
