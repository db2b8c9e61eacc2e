//! Ogg's tags, taken from its pages on their way to Symphonia.
//!
//! Symphonia drops a comment that it cannot read without a word. These go to the code that reads
//! FLAC's, which names every loss.

use crate::files::bytes::ByteOrder::Little;
use crate::files::bytes::find;
use crate::files::metadata::{Metadata, vorbis_comment};
use crate::files::reading::flac_file;
use crate::files::reading::source::Source;
use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::mpsc::{Receiver, Sender, channel};
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

const CAPTURE_PATTERN: &[u8] = b"OggS";
/// Of a page, up to the sizes of its segments.
const HEADER_BYTES: usize = 27;
/// A shorter segment ends a packet.
const FULL_SEGMENT_BYTES: u8 = 255;
/// Symphonia refuses a longer packet.
const MOST_PACKET_BYTES: usize = 16 << 20;
/// Of a block of FLAC's metadata: its type and its size.
const BLOCK_HEADER_BYTES: usize = 4;

enum Find {
    Comments(Vec<u8>),
    FlacBlock(u8, Vec<u8>),
    Damage,
}

/// The tags of the pages that have been read.
pub struct Tags(Receiver<Find>);

impl Tags {
    /// Whether any have come since they were last moved. They are then dropped.
    pub fn are_left(&self) -> bool {
        self.0.try_iter().count() > 0
    }

    /// Adds those that have come since the last call.
    pub fn move_to(&self, metadata: &mut Metadata) {
        for find in self.0.try_iter() {
            match find {
                Find::Comments(block) => vorbis_comment::add_comments(&block, metadata),
                Find::FlacBlock(kind, body) => flac_file::add_block(kind, body, metadata),
                Find::Damage => metadata.lose("damaged tags"),
            }
        }
    }
}

/// The bytes of an Ogg file. No read passes a page's end, so the tags never run ahead of the sound.
pub struct Pages {
    source: Source,
    left_in_page: usize,
    /// Whether a page has come that is past the headers of its stream.
    has_begun: bool,
    /// The streams whose headers have not ended, by serial number.
    headers: HashMap<u64, Headers>,
    finds: Sender<Find>,
}

struct Headers {
    /// What the packet of comments starts with. FLAC has its own blocks instead.
    mark: Option<&'static [u8]>,
    last_page: u64,
    packet: Vec<u8>,
}

pub fn open(source: Source) -> (Pages, Tags) {
    let (finds, tags) = channel();
    (
        Pages { source, left_in_page: 0, has_begun: false, headers: HashMap::new(), finds },
        Tags(tags),
    )
}

impl Read for Pages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left_in_page == 0 {
            let (length, is_page) = self.look_ahead()?;
            // Symphonia gives up on damage among a file's first headers, but goes on if a page is just
            // missing. Later it reports damage, so that must reach it.
            let is_in_first_headers = !self.has_begun && !self.headers.is_empty();
            if is_page || !is_in_first_headers || self.source.peek(1)?.is_empty() {
                self.left_in_page = length;
            } else {
                self.source.skip(length as u64)?;
            }
        }
        let count = self.source.by_ref().take(self.left_in_page as u64).read(buffer)?;
        self.left_in_page -= count;
        Ok(count)
    }
}

impl Pages {
    /// The length of what comes next, and whether that is a page and not damage.
    fn look_ahead(&mut self) -> io::Result<(usize, bool)> {
        let segments = self.source.peek(HEADER_BYTES)?.get(HEADER_BYTES - 1).copied();
        let body_start = HEADER_BYTES + usize::from(segments.unwrap_or(0));
        let sizes = self.source.peek(body_start)?.iter().skip(HEADER_BYTES);
        let length = body_start + sizes.map(|&size| usize::from(size)).sum::<usize>();
        let page = self.source.peek(length)?;
        if page.len() < length || !is_intact(page) {
            // The next page's pattern may begin in the last bytes.
            let searched = page.len().saturating_sub(CAPTURE_PATTERN.len());
            let next = page.get(1..).and_then(|rest| find(rest, CAPTURE_PATTERN));
            return Ok((1 + next.unwrap_or(searched), false));
        }
        let (is_first, serial) = (page[5] & 2 != 0, Little.number(&page[14..18]));
        let (number, (head, body)) = (Little.number(&page[18..22]), page.split_at(body_start));
        let headers = match self.headers.remove(&serial) {
            _ if is_first => Headers::after(body, number),
            Some(headers) => headers.follow(number, &head[HEADER_BYTES..], body, &self.finds),
            None => {
                self.has_begun = true;
                None
            }
        };
        self.headers.extend(headers.map(|headers| (serial, headers)));
        Ok((length, true))
    }
}

/// The checksum is taken with its own place as zeros.
fn is_intact(page: &[u8]) -> bool {
    let mut sum = Crc32::new(0);
    page.starts_with(CAPTURE_PATTERN) && {
        [&page[..22], &[0; 4], &page[26..]].iter().for_each(|part| sum.process_buf_bytes(part));
        sum.crc().to_le_bytes() == page[22..26]
    }
}

impl Headers {
    /// `None` unless the first page, which holds one packet, is of a codec that we read.
    fn after(first_packet: &[u8], page: u64) -> Option<Self> {
        let codecs: [(&[u8], Option<&[u8]>); 3] = [
            (b"\x01vorbis", Some(b"\x03vorbis")),
            (b"OpusHead", Some(b"OpusTags")),
            (b"\x7fFLAC", None),
        ];
        let (_, mark) = codecs.into_iter().find(|(start, _)| first_packet.starts_with(start))?;
        Some(Self { mark, last_page: page, packet: Vec::new() })
    }

    /// Takes in a page. `None` once no more tags can come.
    fn follow(
        mut self,
        page: u64,
        sizes: &[u8],
        mut body: &[u8],
        finds: &Sender<Find>,
    ) -> Option<Self> {
        if page != self.last_page + 1 || self.packet.len() > MOST_PACKET_BYTES {
            return finds.send(Find::Damage).ok().and(None);
        }
        self.last_page = page;
        for &size in sizes {
            self.packet.extend(body.split_off(..usize::from(size))?);
            if size == FULL_SEGMENT_BYTES {
                continue;
            }
            let mut packet = std::mem::take(&mut self.packet);
            if let Some(mark) = self.mark {
                let comments = packet.strip_prefix(mark).map(|block| Find::Comments(block.into()));
                return finds.send(comments.unwrap_or(Find::Damage)).ok().and(None);
            }
            // A frame of FLAC's sound starts with all bits set, and a block with its type.
            let kind = packet.first().filter(|&&first| first != 0xff)? & 0x7f;
            packet.drain(..BLOCK_HEADER_BYTES.min(packet.len()));
            finds.send(Find::FlacBlock(kind, packet)).ok()?;
        }
        Some(self)
    }
}
