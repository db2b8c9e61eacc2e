//! MP4, M4A and QuickTime. Symphonia finds the packets but ignores the edit list, which is where
//! the encoder's delay is, so the boxes are walked here too.

use super::film::{End, Film, Opener, SoundTrack};
use super::symphonia::{Disguise, ask, stream_of};
use crate::files::bytes::ByteOrder::Big;
use crate::files::metadata::{Metadata, add_mp4_tags, add_quicktime_tags};
use crate::files::reading::demuxer::Length;
use crate::files::reading::refusal::Refusal;
use crate::files::reading::source::Source;
use anyhow::{Result, ensure};
use std::ops::Range;
use symphonia::default::formats::IsoMp4Reader;

const MOST_PARTS: usize = 256;
/// Enough of any box that is read here.
const BODY_BYTES: usize = 256;

#[derive(Default)]
struct Outline {
    /// Of the movie's clock, which edits are timed by.
    ticks_per_second: u64,
    tracks: Vec<TrackOutline>,
    /// Symphonia is kept from the tags: it would hold any amount, and fail on a damaged one.
    tag_boxes: Vec<Range<u64>>,
    tag_bytes: u64,
    has_chapters: bool,
    is_protected: bool,
    is_fragmented: bool,
}

#[derive(Default)]
struct TrackOutline {
    id: u64,
    is_sound: bool,
    /// How long it waits before it starts, by the movie's clock.
    pause: u64,
    edits: Vec<Edit>,
}

struct Edit {
    /// By the track's clock.
    start: u64,
    /// By the movie's.
    length: u64,
}

pub fn open(source: Source, metadata: &mut Metadata) -> Result<Film> {
    let outline = Outline::read(&mut source.duplicate()?)?;
    if outline.tracks.is_empty() {
        return Err(Refusal::Broken("MP4").into());
    } else if !outline.tracks.iter().any(|track| track.is_sound) {
        return Err(Refusal::Soundless.into());
    }
    ensure!(!outline.is_protected, "it is copy-protected");
    if outline.tag_bytes > 0 && metadata.admits(outline.tag_bytes, "tags") {
        add_tags(&mut source.duplicate()?, &outline, metadata)?;
    }
    if outline.has_chapters {
        metadata.lose("chapters");
    }

    let disguises: Vec<Disguise> =
        outline.tag_boxes.iter().map(|place| (place.start + 4, *b"free")).collect();
    let reopen: Opener = Box::new(move || {
        let stream = stream_of(source.duplicate()?, disguises.clone(), true);
        match ask(|| IsoMp4Reader::try_new(stream, Default::default()))? {
            Ok(reader) => Ok(Box::new(reader)),
            Err(_) => Err(Refusal::of("MP4 that is damaged or of a rare kind")),
        }
    });
    let mut track = SoundTrack::open("MP4", reopen()?, reopen, |_| None, metadata)?;
    let length = trim(&mut track, &outline, metadata)?;
    let pause = outline.track(track.id).map_or(0, |own| own.pause);
    let least_pause = outline.tracks.iter().map(|track| track.pause).min().unwrap_or(0);
    Ok(track
        .into_film(length, (pause - least_pause.min(pause)) as f64 * outline.seconds_per_tick()))
}

fn add_tags(source: &mut Source, outline: &Outline, metadata: &mut Metadata) -> Result<()> {
    let mut has_itunes_list = false;
    for place in &outline.tag_boxes {
        source.go_to(place.start)?;
        let bytes = source.take_bytes(place.end - place.start)?;
        metadata.add_stray_fields(|stray| has_itunes_list |= add_quicktime_tags(&bytes, stray));
    }
    if has_itunes_list {
        source.go_to(0)?;
        add_mp4_tags(source, metadata);
    }
    Ok(())
}

/// Takes off what the encoder added at both ends.
fn trim(track: &mut SoundTrack, outline: &Outline, metadata: &Metadata) -> Result<Length> {
    let in_frames = |ticks: u64| track.frames_in(ticks as f64 * track.seconds_per_tick);
    let total = track.ticks.filter(|_| !outline.is_fragmented).map(in_frames);
    let (own, movie_tick) = (outline.track(track.id), outline.seconds_per_tick());
    let (delay, frames) = match (own.map_or(&[][..], |own| &own.edits), itunes_trim(metadata)) {
        ([_, _, ..], _) => return Err(Refusal::of("MP4 that was cut into several pieces")),
        ([] | [Edit { start: 0, .. }], Some((delay, frames))) => (delay, Some(frames)),
        ([], None) => (track.delay, None),
        ([edit], _) => {
            let (delay, frames) =
                (in_frames(edit.start), track.frames_in(edit.length as f64 * movie_tick));
            // The movie's clock is coarse, so where the track ends within a tick, that is exact.
            let rest = total.map(|total| total.saturating_sub(delay));
            let is_exact =
                rest.is_some_and(|rest| rest <= frames.saturating_add(track.frames_in(movie_tick)));
            (delay, Some(frames).filter(|&frames| frames > 0 && !is_exact))
        }
    };
    let end = frames.map(|frames| frames.saturating_add(delay)).into_iter().chain(total).min();
    // By a coarser clock than the samples', the end is not known to the frame.
    let is_exact = in_frames(1 << 20) <= 1 << 20;
    track.delay = delay.min(1 << 60);
    let Some(end) = end else { return Ok(Length::Unknown) };
    if is_exact || frames.is_some() {
        track.end = End::At(end);
    }
    let slack = if is_exact { 0 } else { track.rate.into() };
    Ok(Length::Stated { frames: end.saturating_sub(delay), slack })
}

/// iTunes has the delay and the length in a tag, as the second and fourth of its numbers.
fn itunes_trim(metadata: &Metadata) -> Option<(u64, u64)> {
    let (_, text) = metadata.fields.iter().find(|(name, _)| name == "ITUNSMPB")?;
    let number = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
    number(1).zip(number(3)).filter(|&(delay, frames)| delay < 1 << 14 && frames > 0)
}

impl Outline {
    fn track(&self, id: u32) -> Option<&TrackOutline> {
        self.tracks.iter().find(|track| track.id == u64::from(id))
    }

    fn seconds_per_tick(&self) -> f64 {
        1.0 / self.ticks_per_second.max(1) as f64
    }

    fn read(source: &mut Source) -> Result<Self> {
        let mut outline = Self::default();
        let mut movie_end = u64::MAX;
        while source.position() < movie_end {
            let (at, remaining) = (source.position(), source.remaining().unwrap_or(0));
            let bytes = source.peek(BODY_BYTES)?;
            let (Some(size), Some(name)) = (Big.field(bytes, 0, 4), bytes.get(4..8)) else { break };
            let (size, header) = match size {
                0 => (remaining, 8),
                1 => (Big.field(bytes, 8, 8).unwrap_or(0), 16),
                _ => (size, 8),
            };
            let Some(body) = bytes.get(header..size.min(bytes.len() as u64) as usize) else {
                break;
            };
            if name == b"moov" {
                movie_end = at.saturating_add(size);
            }
            let is_entered =
                matches!(name, b"moov" | b"trak" | b"edts" | b"mdia" | b"minf" | b"stbl" | b"tref");
            outline.note(name, at, size, body);
            source.skip(if is_entered { header as u64 } else { size })?;
        }
        Ok(outline)
    }

    fn note(&mut self, name: &[u8], at: u64, size: u64, body: &[u8]) -> Option<()> {
        // Times are twice as wide in version 1 of a box.
        let time_bytes = if body.first() == Some(&1) { 8 } else { 4 };
        let after_two_times = Big.field(body, 4 + 2 * time_bytes, 4);
        match name {
            b"mvhd" => self.ticks_per_second = after_two_times?,
            b"mvex" => self.is_fragmented = true,
            b"chap" => self.has_chapters = true,
            b"trak" if self.tracks.len() < MOST_PARTS => self.tracks.push(TrackOutline::default()),
            b"tkhd" => self.tracks.last_mut()?.id = after_two_times?,
            b"hdlr" if body.get(8..12)? == b"soun" => self.tracks.last_mut()?.is_sound = true,
            b"stsd" => {
                self.is_protected |= matches!(body.get(12..16)?, b"drms" | b"enca" | b"aavd")
            }
            b"udta" | b"meta" if self.tag_boxes.len() < MOST_PARTS => {
                self.tag_boxes.push(at..at.saturating_add(size));
                self.tag_bytes = self.tag_bytes.saturating_add(size);
            }
            b"elst" => {
                let track = self.tracks.last_mut()?;
                for entry in body.get(8..)?.chunks_exact(2 * time_bytes + 4) {
                    let (length, start) = entry[..2 * time_bytes].split_at(time_bytes);
                    let length = Big.number(length);
                    // One that starts at -1 is a pause.
                    if start[0] < 0x80 {
                        track.edits.push(Edit { start: Big.number(start), length });
                    } else if track.edits.is_empty() {
                        track.pause = track.pause.saturating_add(length);
                    }
                }
            }
            _ => {}
        }
        Some(())
    }
}
