//! Opens a file of chunks, and cuts its sound chunk into packets.

use super::coding::{Blocks, Coding, Packing};
use super::dialect::Dialect;
use super::walker::Walker;
use super::{apple, wav};
use crate::files::reading::demuxer::{Demuxer, Length, Packet, Packets, Piece, Stream};
use crate::files::reading::format::{Notes, TRUNCATED};
use crate::files::reading::source::Source;
use anyhow::{Context, Result};

/// More than any packet of ALAC, whatever a damaged table says.
const MOST_PACKET_BYTES: u64 = 1 << 22;

struct Sound {
    walker: Walker,
    unannounced: Option<Stream>,
    packing: Packing,
    first_byte: u64,
    /// `None` if it runs to the end of the stream.
    bytes: Option<u64>,
    /// The chunk's size, while the chunks after it are yet to be read.
    unwalked_size: Option<u64>,
    /// Where the sound ends, if that is inside its last block.
    last_frame: Option<u64>,
    next_frame: u64,
    /// How far into the table of sizes reading has come.
    listed: usize,
}

pub fn open(mut source: Source, dialect: Dialect, notes: &mut Notes) -> Result<Packets> {
    // The table of packets may come after them.
    if dialect == Dialect::Caf && source.peek(32)?.ends_with(b"alac") {
        source = source.into_seekable()?;
    }
    let mut walker = Walker::new(source, dialect)?;
    let size = walker.walk_to_sound(&mut notes.metadata)?;
    let size = size.context("it has no data chunk, or ends before it")?;
    let bytes = match dialect {
        Dialect::Wav | Dialect::Wave64 => wav::sound_bytes(&mut walker, size)?,
        Dialect::Aiff => apple::enter_aiff_sound(&mut walker, size)?,
        Dialect::Caf => apple::enter_caf_sound(&mut walker, size)?,
    };
    let bytes = bytes.filter(|&bytes| bytes < 1 << 60);
    let (first_byte, remaining) = (walker.source.position(), walker.source.remaining());
    let mut unwalked_size = bytes.map(|bytes| if dialect == Dialect::Aiff { size } else { bytes });
    if let (Some(bytes), Some(_)) = (bytes, remaining) {
        walker.source.skip(bytes)?;
        walker.walk_past_sound(unwalked_size.take().unwrap_or(0), notes)?;
        walker.source.go_to(first_byte)?;
    }

    let Coding { codec, packets: packing, frames: stated } = match dialect {
        Dialect::Wav | Dialect::Wave64 => wav::describe(&walker)?,
        Dialect::Aiff => apple::describe_aiff(&walker)?,
        Dialect::Caf => apple::describe_caf(&walker)?,
    };
    let (frames, last_frame, slack) = match &packing {
        Packing::Even(blocks) => {
            let held = bytes.or(remaining).map(|bytes| blocks.frames_in(bytes));
            let last = stated
                .filter(|&stated| held.is_some_and(|held| is_in_last_block(stated, held, blocks)));
            (last.or(held), last, 0)
        }
        // ffmpeg states the length of ALAC in whole packets.
        Packing::Listed { frames, .. } => (stated, None, *frames),
    };
    let sound = Sound {
        walker,
        unannounced: Some(Stream { codec, delay: 0 }),
        packing,
        first_byte,
        bytes,
        unwalked_size,
        last_frame,
        next_frame: 0,
        listed: 0,
    };
    let length = frames.map_or(Length::Unknown, |frames| Length::Stated { frames, slack });
    Ok(Packets { demuxer: Box::new(sound), length })
}

fn is_in_last_block(stated: u64, held: u64, blocks: &Blocks) -> bool {
    stated > 0 && held.checked_sub(stated).is_some_and(|spare| spare < blocks.frames)
}

impl Sound {
    /// The size of the next packet, and its frames.
    fn next_size(&mut self) -> (u64, u64) {
        match &self.packing {
            Packing::Even(blocks) => (blocks.bytes, blocks.frames),
            Packing::Listed { sizes, frames } => {
                // Seven bits a byte, with the top one set on all but the last.
                let mut size = 0_u64;
                while let Some(&byte) = sizes.get(self.listed) {
                    (size, self.listed) = (size << 7 | u64::from(byte & 0x7f), self.listed + 1);
                    if byte < 0x80 {
                        break;
                    }
                }
                (size.min(MOST_PACKET_BYTES), *frames)
            }
        }
    }
}

impl Demuxer for Sound {
    fn next(&mut self, notes: &mut Notes) -> Result<Option<Piece>> {
        if let Some(stream) = self.unannounced.take() {
            return Ok(Some(Piece::Stream(stream)));
        }
        let (size, frames) = self.next_size();
        let read = self.walker.source.position() - self.first_byte;
        let left = self.bytes.map_or(u64::MAX, |bytes| bytes.saturating_sub(read));
        let mut data = self.walker.source.take_bytes(size.min(left))?;
        let mut heard = match self.packing {
            Packing::Even(blocks) => blocks.frames_in(data.len() as u64),
            Packing::Listed { .. } if size > 0 && data.len() as u64 == size => frames,
            Packing::Listed { .. } => {
                data.first().into_iter().for_each(|_| notes.fault(TRUNCATED));
                0
            }
        };
        heard = heard
            .min(self.last_frame.map_or(u64::MAX, |last| last.saturating_sub(self.next_frame)));
        if heard == 0 {
            // A pipe's last chunks could not be read ahead.
            if let Some(size) = self.unwalked_size.take() {
                self.walker.source.skip(left - data.len() as u64)?;
                self.walker.walk_past_sound(size, notes)?;
            }
            return Ok(None);
        }
        self.next_frame += heard;
        data.resize(size as usize, 0);
        Ok(Some(Piece::Packet(Packet::new(data, frames, frames - heard))))
    }

    fn seek(&mut self, frame: u64) -> Result<i64> {
        let mut offset = 0;
        (self.next_frame, self.listed) = (0, 0);
        if let Packing::Even(blocks) = self.packing {
            let index = frame / blocks.frames;
            (offset, self.next_frame) = (index.saturating_mul(blocks.bytes), index * blocks.frames);
        } else {
            loop {
                let (listed, (size, frames)) = (self.listed, self.next_size());
                if size == 0 || self.next_frame + frames > frame {
                    self.listed = listed;
                    break;
                }
                (offset, self.next_frame) = (offset + size, self.next_frame + frames);
            }
        }
        self.walker.source.go_to(self.first_byte.saturating_add(offset))?;
        Ok(self.next_frame as i64)
    }
}
