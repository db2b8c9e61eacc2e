//! MP3, MP2 and AAC as bare frames.
//!
//! Symphonia's reader guesses the length and stops there, takes pictures in tags for frames, and
//! knows the encoder's delay only of the first file where several are joined. Hence this one.

use crate::files::bytes::ByteOrder::Big;
use crate::files::metadata::{Metadata, Stray};
use crate::files::reading::codecs::frame_header::{Coding, FrameHeader};
use crate::files::reading::codecs::mpeg;
use crate::files::reading::demuxer::{Demuxer, Length, Packet, Packets, Piece, Stream};
use crate::files::reading::format::{Notes, TRUNCATED};
use crate::files::reading::loose_tags;
use crate::files::reading::source::Source;
use anyhow::Result;

/// What any decoder adds to the delay that the encoder states.
const DECODER_DELAY: u64 = 529;
/// After damage, a frame is believed if so many like it follow.
const WITNESSES: usize = 2;

struct Frames {
    source: Source,
    first_byte: u64,
    /// The header that the codec was made for.
    current: Option<FrameHeader>,
    part: Part,
}

/// One encoded file, of which several may be joined, as its first frame describes it.
#[derive(Default)]
struct Part {
    delay: u64,
    padding: u64,
    /// How many of the frames that it promised are yet to come.
    frames_left: u64,
}

pub fn open(source: Source, metadata: &mut Metadata) -> Result<Packets> {
    // This is the one format whose own tag lies before it.
    for stray in std::mem::take(&mut metadata.strays) {
        match stray {
            Stray::Id3(tag) => metadata.add_id3(tag),
            other => metadata.strays.push(other),
        }
    }
    loose_tags::read_trailing(&source, metadata)?;
    let length = if source.length().is_some() { Length::ToBeCounted } else { Length::Unknown };
    let first_byte = source.position();
    let frames = Frames { source, first_byte, current: None, part: Part::default() };
    Ok(Packets { demuxer: Box::new(frames), length })
}

impl Frames {
    /// Moves to the next whole frame.
    fn find(&mut self, notes: &mut Notes) -> Result<Option<FrameHeader>> {
        let mut stray_bytes = 0;
        loop {
            let header = FrameHeader::parse(self.source.peek(FrameHeader::MOST_BYTES)?);
            if let Some(header) = header {
                let is_due =
                    stray_bytes == 0 && self.current.is_none_or(|now| now.is_like(&header));
                if self.is_borne_out(&header, if is_due { 0 } else { WITNESSES })? {
                    if stray_bytes > 0 {
                        notes.fault("has damaged parts, which are left out");
                    }
                    return Ok(Some(header));
                } else if is_due {
                    notes.fault(TRUNCATED);
                }
            } else if stray_bytes == 0
                && (loose_tags::read(&mut self.source, &mut notes.metadata)?
                    || loose_tags::skip_zeros(&mut self.source)?)
            {
                continue;
            }
            let bytes = self.source.peek(1 << 10)?;
            let to_sync = bytes.iter().skip(1).position(|&byte| byte == 0xff);
            let step = to_sync.map_or(bytes.len(), |index| index + 1) as u64;
            if step == 0 {
                notes.stray_end(stray_bytes);
                return Ok(None);
            }
            self.source.skip(step)?;
            stray_bytes += step;
        }
    }

    /// Whether the frame is whole, and `witnesses` more like it follow.
    fn is_borne_out(&mut self, header: &FrameHeader, witnesses: usize) -> Result<bool> {
        let mut end = header.bytes;
        for _ in 0..witnesses {
            let rest = self.source.peek(end + FrameHeader::MOST_BYTES)?.get(end..);
            match rest.and_then(FrameHeader::parse).filter(|next| next.is_like(header)) {
                Some(next) => end += next.bytes,
                None => return Ok(false),
            }
        }
        Ok(self.source.peek(header.bytes)?.len() == header.bytes)
    }

    fn end_part(&mut self, notes: &mut Notes) {
        // Some encoders count the frame that holds the count.
        if std::mem::take(&mut self.part).frames_left > self.current.map_or(0, |now| now.frames) {
            notes.fault(TRUNCATED);
        }
    }
}

impl Demuxer for Frames {
    fn next(&mut self, notes: &mut Notes) -> Result<Option<Piece>> {
        let Some(header) = self.find(notes)? else {
            self.end_part(notes);
            return Ok(None);
        };
        let part = Part::described_by(&header, self.source.peek(header.bytes)?);
        // A new decoder would lack the data that a frame keeps in those before it.
        if part.is_none() && self.current.is_some_and(|now| now.differs_only_in_channels(&header)) {
            self.current = Some(header);
            return Ok(Some(Piece::Channels(header.channels)));
        }
        if part.is_some() || self.current.is_none_or(|now| !now.is_like(&header)) {
            let delay = part.as_ref().map_or(0, |part| part.delay);
            if let Some(part) = part {
                self.end_part(notes);
                self.part = part;
                self.source.skip(header.bytes as u64)?;
            }
            self.current = Some(header);
            return Ok(Some(Piece::Stream(Stream { codec: mpeg::open(&header)?, delay })));
        }

        self.source.skip(header.skipped_bytes as u64)?;
        let data = self.source.take_bytes((header.bytes - header.skipped_bytes) as u64)?;
        let left = self.part.frames_left.checked_sub(header.frames);
        let padding =
            left.map_or(0, |left| self.part.padding.saturating_sub(left).min(header.frames));
        self.part.frames_left = left.unwrap_or(0);
        Ok(Some(Piece::Packet(Packet::new(data, header.frames, padding))))
    }

    fn seek(&mut self, _: u64) -> Result<i64> {
        self.source.go_to(self.first_byte)?;
        (self.current, self.part) = (None, Part::default());
        Ok(0)
    }
}

impl Part {
    /// `None` if the frame holds sound.
    fn described_by(header: &FrameHeader, frame: &[u8]) -> Option<Self> {
        if header.coding != Coding::Layer(3) {
            return None;
        }
        if frame.get(36..40) == Some(b"VBRI") {
            return Some(Self {
                frames_left: Big.field(frame, 50, 4)? * header.frames,
                ..Self::default()
            });
        }
        let side_bytes = match (header.frames, header.channels) {
            (1152, 2) => 32,
            (576, 1) => 9,
            _ => 17,
        };
        let tag = frame
            .get(4 + side_bytes..)
            .filter(|tag| matches!(tag.get(..4), Some(b"Xing" | b"Info")))?;
        let flags = Big.field(tag, 4, 4)?;
        let count = Big.field(tag, 8, 4).filter(|_| flags & 1 == 1).unwrap_or(0);
        let mut part = Self { frames_left: count * header.frames, ..Self::default() };

        let sizes = [4, 4, 100, 4].into_iter().enumerate().filter(|(bit, _)| flags >> bit & 1 == 1);
        let encoder = tag.get(8 + sizes.map(|(_, size)| size).sum::<usize>()..).unwrap_or_default();
        if let (Some(b"LAME" | b"Lavf" | b"Lavc"), Some(both)) =
            (encoder.get(..4), Big.field(encoder, 21, 3))
        {
            part.delay = (both >> 12) + DECODER_DELAY;
            part.padding = (both & 0xfff).saturating_sub(DECODER_DELAY);
        }
        // No encoder adds more than there is, so these numbers are wrong.
        if count > 0 && part.delay + part.padding > part.frames_left {
            (part.delay, part.padding) = (0, 0);
        }
        Some(part)
    }
}
