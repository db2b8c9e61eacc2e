//! Matroska and WebM. Symphonia finds the packets, but keeps the title and the encoder's delay and
//! padding to itself, so the elements are walked here too.

use super::film::{End, Film, Opener, SoundTrack, seconds_per_tick};
use super::symphonia::{Disguise, ask, stream_of};
use crate::files::bytes::ByteOrder::Big;
use crate::files::bytes::text;
use crate::files::metadata::{Metadata, vorbis_comment};
use crate::files::reading::demuxer::Length;
use crate::files::reading::refusal::Refusal;
use crate::files::reading::source::Source;
use crate::files::speakers::Layout;
use anyhow::Result;
use lofty::picture::{MimeType, Picture, PictureType};
use symphonia::core::formats::{Attachment, FileAttachment, FormatReader};
use symphonia::core::meta::{RawValue, Tag};
use symphonia::default::formats::MkvReader;

const SEGMENT: u64 = 0x1853_8067;
const INFO: u64 = 0x1549_a966;
const TITLE: u64 = 0x7ba9;
const TRACKS: u64 = 0x1654_ae6b;
const TRACK: u64 = 0xae;
const TRACK_NUMBER: u64 = 0xd7;
const TRACK_TYPE: u64 = 0x83;
const CODEC_PRIVATE: u64 = 0x63a2;
const CODEC_DELAY: u64 = 0x56aa;
const CONTENT_ENCODINGS: u64 = 0x6d80;
const CLUSTER: u64 = 0x1f43_b675;
const BLOCK_GROUP: u64 = 0xa0;
const BLOCK: u64 = 0xa1;
const DISCARD_PADDING: u64 = 0x75a2;
const TAGS: u64 = 0x1254_c367;
const ATTACHMENTS: u64 = 0x1941_a469;
const CHAPTERS: u64 = 0x1043_a770;
/// An id that means nothing.
const NOTHING: [u8; 4] = [0x1f, 0x7f, 0x7f, 0x70];

/// How the tags start that a muxer writes about the container and its packets.
#[rustfmt::skip]
const MUXERS_NOTES: &[&str] = &[
    "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS", "HANDLER_NAME", "VENDOR_ID", "DURATION",
    "BPS", "NUMBER_OF_", "_STATISTICS_",
];

const SOUND_TYPE: u64 = 2;
const MOST_PARTS: usize = 256;
/// Enough of any element that is read here.
const BODY_BYTES: usize = 1 << 10;

#[derive(Default)]
struct Outline {
    title: String,
    tracks: Vec<TrackOutline>,
    /// Where tags, attachments and chapters lie, with their ids and sizes.
    extras: Vec<(u64, u64, u64)>,
    last_cluster: Option<u64>,
    /// Whether an element runs past the file's end.
    is_cut: bool,
    /// The track of the last block that was passed.
    block_track: u64,
}

#[derive(Default)]
struct TrackOutline {
    number: u64,
    is_sound: bool,
    is_packed: bool,
    layout: Option<Layout>,
    delay_ns: u64,
    padding_ns: u64,
}

pub fn open(source: Source, metadata: &mut Metadata) -> Result<Film> {
    let outline = Outline::read(&mut source.duplicate()?)?;
    if !outline.tracks.is_empty() && !outline.tracks.iter().any(|track| track.is_sound) {
        return Err(Refusal::Soundless.into());
    }
    let is_cut = outline.is_cut;
    let disguise = |&(at, ..): &(u64, u64, u64)| (at, NOTHING);
    // Symphonia may hold twice what is kept, so that one large attachment does not cost the others.
    let mut shown_bytes = 0_u64;
    let mut is_unwanted = |&&(_, id, size): &&(u64, u64, u64)| {
        if id == CHAPTERS {
            metadata.lose("chapters");
            return true;
        }
        let name = if id == TAGS { "tags" } else { "attachments" };
        let has_room = metadata.has_room(shown_bytes.saturating_add(size) / 2, name);
        shown_bytes += if has_room { size } else { 0 };
        !has_room
    };
    let unwanted = outline.extras.iter().filter(|extra| is_unwanted(extra)).map(disguise).collect();
    match reader_of(&source, unwanted, is_cut) {
        Ok(mut reader) => add_tags(&mut *reader, metadata),
        Err(_) => metadata.lose("damaged tags"),
    }
    match metadata.fields.iter().any(|(name, _)| name == "TITLE") {
        true => metadata.add_stray_fields(|stray| stray.add_field("TITLE", &outline.title)),
        false => metadata.add_field("TITLE", &outline.title),
    }

    // The sound is read with none of them in the way.
    let all: Vec<Disguise> = outline.extras.iter().map(disguise).collect();
    let reopen: Opener = Box::new(move || reader_of(&source, all.clone(), is_cut));
    let reader = reopen()?;
    let duration = reader.media_info().time_base.zip(reader.media_info().duration);
    let seconds = duration.map(|(base, ticks)| ticks.get() as f64 * seconds_per_tick(base));
    let own = |id: u32| outline.tracks.iter().find(|track| track.number == u64::from(id));
    let mut track = SoundTrack::open("Matroska", reader, reopen, |id| own(id)?.layout, metadata)?;
    track.is_known_whole = !is_cut;
    // Symphonia has taken the encoder's delay off the stamps, so the sound starts that much later.
    let delay_seconds = own(track.id).map_or(0.0, |own| own.delay_ns as f64 * 1e-9);
    let late_seconds = (track.seconds_after_others() + delay_seconds).max(0.0);
    if let Some(own) = own(track.id) {
        if own.is_packed {
            return Err(Refusal::of("Matroska with compressed or encrypted packets"));
        }
        let [delay, padding] =
            [own.delay_ns, own.padding_ns].map(|ns| track.frames_in(ns as f64 * 1e-9));
        (track.delay, track.end) = (track.delay.max(delay), End::WithLastPacket { padding });
    }
    // It is the length of the whole film, so the sound may end at any time before.
    let stated = seconds.map(|seconds| Length::Stated {
        frames: track.frames_in(seconds - late_seconds),
        slack: u64::MAX,
    });
    Ok(track.into_film(stated.unwrap_or(Length::Unknown), late_seconds))
}

fn reader_of(
    source: &Source,
    disguises: Vec<Disguise>,
    is_cut: bool,
) -> Result<Box<dyn FormatReader>> {
    // If it may seek, Symphonia insists on the index, which was at the end.
    let stream = stream_of(source.duplicate()?, disguises, !is_cut);
    match ask(|| MkvReader::try_new(stream, Default::default()))? {
        Ok(reader) => Ok(Box::new(reader)),
        Err(_) => Err(Refusal::Broken("Matroska").into()),
    }
}

fn add_tags(reader: &mut dyn FormatReader, metadata: &mut Metadata) {
    for attachment in reader.attachments() {
        let Attachment::File(file) = attachment else { continue };
        match file.media_type.as_deref().filter(|kind| kind.starts_with("image/")) {
            Some(kind) => add_picture(file, kind, metadata),
            None => metadata.lose("attachments"),
        }
    }
    let mut log = reader.metadata();
    while let Some(revision) = log.current() {
        add_fields(&revision.media.tags, metadata);
        for track in &revision.per_track {
            metadata.add_stray_fields(|stray| add_fields(&track.metadata.tags, stray));
        }
        if log.pop().is_none() {
            break;
        }
    }
}

/// The first is the cover.
fn add_picture(file: &FileAttachment, media_type: &str, metadata: &mut Metadata) {
    if metadata.admits(file.data.len() as u64, "a picture") {
        let is_first = metadata.pictures.is_empty();
        let mut picture = Picture::unchecked(file.data.to_vec())
            .pic_type(if is_first { PictureType::CoverFront } else { PictureType::Other })
            .mime_type(MimeType::from_str(media_type))
            .build();
        picture.set_description(file.description.clone());
        metadata.pictures.push(picture);
    }
}

fn add_fields(tags: &[Tag], metadata: &mut Metadata) {
    // A name comes after the level that it is about, as in ALBUM@TITLE.
    let has_levels = tags.iter().any(|tag| tag.raw.key.starts_with("TRACK@"));
    for tag in tags {
        let key = tag.raw.key.to_ascii_uppercase();
        let name = match key.rsplit_once('@').unwrap_or(("", &key)) {
            ("ALBUM", "TITLE") if has_levels => "ALBUM",
            ("ALBUM", "ARTIST") if has_levels => "ALBUMARTIST",
            (_, "ALBUM_ARTIST") => "ALBUMARTIST",
            (_, "PART_NUMBER") => "TRACKNUMBER",
            (_, "TOTAL_PARTS") => "TRACKTOTAL",
            (_, "DISC") => "DISCNUMBER",
            (_, "DATE_RELEASED" | "DATE_RECORDED") => "DATE",
            (_, name) if MUXERS_NOTES.iter().any(|note| name.starts_with(note)) => continue,
            (_, name) => name,
        };
        match &tag.raw.value {
            RawValue::String(text) if metadata.admits(text.len() as u64, "tags") => {
                metadata.add_field(name, text);
            }
            RawValue::String(_) => {}
            _ => metadata.lose(format!("the tag {name}")),
        }
    }
}

impl Outline {
    fn read(source: &mut Source) -> Result<Self> {
        let mut outline = Self::default();
        outline.walk(source, &[SEGMENT, INFO, TRACKS, TRACK])?;
        // Only a track's last packet has padding.
        if let Some(last_cluster) = outline.last_cluster {
            source.go_to(last_cluster)?;
            let extras = outline.extras.len();
            outline.walk(source, &[CLUSTER, BLOCK_GROUP])?;
            outline.extras.truncate(extras);
        }
        Ok(outline)
    }

    /// Goes to the file's end, into the elements that are `entered` and past all others.
    fn walk(&mut self, source: &mut Source, entered: &[u64]) -> Result<()> {
        loop {
            let (at, remaining) = (source.position(), source.remaining().unwrap_or(0));
            let bytes = source.peek(12 + BODY_BYTES)?;
            let Some((id, id_bytes)) = marked_number(bytes) else { return Ok(()) };
            let Some((size, size_bytes)) = marked_number(&bytes[id_bytes..]) else { return Ok(()) };
            let (marker, header) = (1 << (7 * size_bytes), id_bytes + size_bytes);
            let size = size - marker;
            let body = &bytes[header..];
            self.note(id, at, size, &body[..size.min(body.len() as u64) as usize]);
            // A live recording leaves its sizes unknown.
            let is_open = size == marker - 1;
            self.is_cut |= !is_open && header as u64 + size > remaining;
            let is_entered = is_open || entered.contains(&id);
            source.skip(header as u64 + if is_entered { 0 } else { size })?;
        }
    }

    fn note(&mut self, id: u64, at: u64, size: u64, body: &[u8]) -> Option<()> {
        let number = || Big.number(body);
        match id {
            TITLE => self.title = text(body),
            TRACK if self.tracks.len() < MOST_PARTS => self.tracks.push(TrackOutline::default()),
            TRACK_NUMBER => self.tracks.last_mut()?.number = number(),
            TRACK_TYPE => self.tracks.last_mut()?.is_sound = number() == SOUND_TYPE,
            CODEC_PRIVATE => self.tracks.last_mut()?.layout = vorbis_comment::layout_in(body),
            CODEC_DELAY => self.tracks.last_mut()?.delay_ns = number(),
            CONTENT_ENCODINGS => self.tracks.last_mut()?.is_packed = true,
            CLUSTER => self.last_cluster = Some(at),
            BLOCK => self.block_track = u64::from(body.first()? & 0x7f),
            DISCARD_PADDING if *body.first()? < 0x80 => {
                let track =
                    self.tracks.iter_mut().find(|track| track.number == self.block_track)?;
                track.padding_ns = number();
            }
            TAGS | ATTACHMENTS | CHAPTERS if self.extras.len() < MOST_PARTS => {
                self.extras.push((at, id, size));
            }
            _ => {}
        }
        Some(())
    }
}

/// A number whose leading zeros tell its length, with that marker left in, and the length.
fn marked_number(bytes: &[u8]) -> Option<(u64, usize)> {
    let length = bytes.first().filter(|&&first| first != 0)?.leading_zeros() as usize + 1;
    Some((Big.field(bytes, 0, length)?, length))
}
