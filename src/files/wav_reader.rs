//! WAV and RF64 as they are found in the wild. The crates refuse too many of them, and drop the
//! chunks that a render keeps.

use super::reader::Format;
use super::riff::{self, Chunk, UNKNOWN_SIZE};
use super::{Depth, Spec};
use anyhow::{Context, Result, bail, ensure};
use audio_codec_algorithms::{decode_alaw, decode_ulaw};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use symphonia::core::io::MediaSource;

const BLOCK_FRAMES: usize = 4096;
/// All chunks that are held in memory, together.
const MOST_CHUNK_BYTES: u64 = 8 << 20;

pub struct WavReader {
    walker: Walker,
    encoding: Encoding,
    frame_bytes: usize,
    data_start: u64,
    /// `None` when the sound runs to the end of the stream.
    data_bytes: Option<u64>,
    bytes_read: u64,
    bytes: Vec<u8>,
}

impl WavReader {
    pub fn open(source: Box<dyn MediaSource>) -> Result<(Spec, Self)> {
        let file_bytes = source.byte_len().filter(|_| source.is_seekable());
        let mut walker = Walker::new(source);
        let header = walker.take(12)?;
        ensure!(header.len() == 12, "it ends inside its header");
        ensure!(header.ends_with(b"WAVE"), "it is a RIFF file, but not WAV");
        let size = walker.walk_to_data()?.context("it ends before its sound: no data chunk")?;
        let data_start = walker.position;

        let riff_end = number(&header[4..8]) + 8;
        let is_past_end = file_bytes.is_none_or(|bytes| data_start + u64::from(size) > bytes);
        let data_bytes = match size {
            UNKNOWN_SIZE => walker.large_size.filter(|size| (1..1 << 62).contains(size)),
            // A recorder that died, or a pipe, leaves the sizes as it first wrote them.
            0 if riff_end <= data_start || riff_end > file_bytes.unwrap_or(1 << 31) => None,
            0x7fff_0000..=0x8000_0000 | 0xffff_0000.. if is_past_end => None,
            size => Some(size.into()),
        };
        if let (Some(file_bytes), Some(size)) = (file_bytes, data_bytes)
            && data_start + size < file_bytes
        {
            walker.seek(data_start + size)?;
            walker.walk_past_data(size)?;
            walker.seek(data_start)?;
        }

        let (mut spec, encoding) =
            parse_fmt(walker.fmt.as_deref().context("it has no fmt chunk")?)?;
        let frame_bytes = spec.channels * encoding.container;
        let known_bytes = data_bytes.or(file_bytes.map(|bytes| bytes.saturating_sub(data_start)));
        spec.frames = known_bytes.map(|bytes| bytes / frame_bytes as u64);
        let bytes = Vec::new();
        Ok((
            spec,
            Self { walker, encoding, frame_bytes, data_start, data_bytes, bytes_read: 0, bytes },
        ))
    }
}

impl Format for WavReader {
    fn read(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        let left = self.data_bytes.unwrap_or(u64::MAX).saturating_sub(self.bytes_read);
        let wanted = left.min((BLOCK_FRAMES * self.frame_bytes) as u64);
        self.bytes.clear();
        self.bytes_read +=
            (&mut self.walker.stream).take(wanted).read_to_end(&mut self.bytes)? as u64;
        self.bytes.truncate(self.bytes.len() / self.frame_bytes * self.frame_bytes);
        self.encoding.decode(&self.bytes, samples);

        let has_just_ended = left > 0 && Some(self.bytes_read) == self.data_bytes;
        if has_just_ended && !self.walker.stream.get_ref().is_seekable() {
            self.walker.walk_past_data(self.bytes_read)?;
        }
        Ok(())
    }

    fn seek(&mut self, frame: u64) -> Result<()> {
        self.bytes_read = frame * self.frame_bytes as u64;
        Ok(self.walker.seek(self.data_start + self.bytes_read)?)
    }

    fn damage(&self) -> Option<String> {
        self.walker.dropped_a_chunk.then(|| "has metadata past 8 MB, which is not kept".into())
    }

    fn take_chunks(&mut self) -> Vec<Chunk> {
        std::mem::take(&mut self.walker.kept)
    }
}

/// Goes from chunk to chunk, and holds on to those that matter.
struct Walker {
    stream: BufReader<Box<dyn MediaSource>>,
    position: u64,
    fmt: Option<Vec<u8>>,
    /// RF64's size of the data chunk.
    large_size: Option<u64>,
    kept: Vec<Chunk>,
    room: u64,
    dropped_a_chunk: bool,
}

impl Walker {
    fn new(source: Box<dyn MediaSource>) -> Self {
        Self {
            stream: BufReader::new(source),
            position: 0,
            fmt: None,
            large_size: None,
            kept: Vec::new(),
            room: MOST_CHUNK_BYTES,
            dropped_a_chunk: false,
        }
    }

    /// Stops at the start of the sound and returns its size, or at what is not a chunk.
    fn walk_to_data(&mut self) -> io::Result<Option<u32>> {
        loop {
            let header = self.take(8)?;
            let is_id = |id: &&[u8; 4]| id.iter().all(|byte| (b' '..=b'~').contains(byte));
            let Some(&id) = header.first_chunk().filter(is_id).filter(|_| header.len() == 8) else {
                return Ok(None);
            };
            let size = number(&header[4..]);
            let is_wanted = [b"fmt ", b"ds64"].contains(&&id) || Chunk::KEPT.contains(&&id);
            if &id == b"data" {
                return Ok(Some(size as u32));
            } else if is_wanted && size + 64 <= self.room {
                self.room -= size + 64;
                let body = self.take(size)?;
                match &id {
                    b"fmt " => self.fmt = self.fmt.take().or(Some(body)),
                    b"ds64" => self.large_size = body.get(8..16).map(number),
                    _ if body.len() as u64 == size => self.kept.push(Chunk::kept(id, body)),
                    _ => {}
                }
            } else {
                self.dropped_a_chunk |= is_wanted;
                self.position += io::copy(&mut (&mut self.stream).take(size), &mut io::sink())?;
            }
            self.skip_padding(size)?;
        }
    }

    fn walk_past_data(&mut self, size: u64) -> io::Result<()> {
        self.skip_padding(size)?;
        self.walk_to_data().map(drop)
    }

    /// An odd chunk should be padded, but some writers go straight on to the next one's name.
    fn skip_padding(&mut self, size: u64) -> io::Result<()> {
        if size % 2 == 1 && !self.stream.fill_buf()?.first().is_some_and(u8::is_ascii_alphabetic) {
            self.take(1)?;
        }
        Ok(())
    }

    /// The next `count` bytes, or as many as there are.
    fn take(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.position += (&mut self.stream).take(count).read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }

    fn seek(&mut self, position: u64) -> io::Result<()> {
        self.position = self.stream.seek(SeekFrom::Start(position))?;
        Ok(())
    }
}

struct Encoding {
    tag: u16,
    /// Bytes from one sample to the next.
    container: usize,
    /// How many of them, from the first, hold the sample.
    used: usize,
}

impl Encoding {
    fn decode(&self, bytes: &[u8], samples: &mut Vec<f64>) {
        const TOP_BIT: f64 = (1_u64 << 63) as f64;
        samples.extend(bytes.chunks_exact(self.container).map(|bytes| {
            let raw = number(&bytes[..self.used]);
            match (self.tag, self.used) {
                (riff::A_LAW, _) => f64::from(decode_alaw(raw as u8)) / 32_768.0,
                (riff::MU_LAW, _) => f64::from(decode_ulaw(raw as u8)) / 32_768.0,
                (riff::FLOAT, 4) => f32::from_bits(raw as u32).into(),
                (riff::FLOAT, _) => f64::from_bits(raw),
                (_, 1) => raw as f64 / 128.0 - 1.0,
                (_, used) => (raw << (64 - 8 * used)) as i64 as f64 / TOP_BIT,
            }
        }));
    }
}

fn parse_fmt(fmt: &[u8]) -> Result<(Spec, Encoding)> {
    let field = |at: usize, bytes: usize| {
        fmt.get(at..at + bytes)
            .map(|bytes| number(bytes) as u32)
            .context("its fmt chunk is too short")
    };
    let (channels, rate, bits) = (field(2, 2)? as usize, field(4, 4)?, field(14, 2)?);
    let is_extensible = field(0, 2)? as u16 == riff::EXTENSIBLE;
    let (tag, valid_bits, speakers) = match is_extensible {
        true => (field(24, 2)? as u16, field(18, 2)?, Some(field(20, 4)?)),
        false => (field(0, 2)? as u16, bits, None),
    };
    let depth = match (tag, bits) {
        (riff::PCM, 1..=64) => {
            Depth::holding_integers(if valid_bits > 0 { valid_bits } else { bits })
        }
        (riff::A_LAW | riff::MU_LAW, 8) => Depth::Integer(16),
        (riff::FLOAT, 32) => Depth::F32,
        (riff::FLOAT, 64) => Depth::F64,
        (riff::PCM | riff::FLOAT | riff::A_LAW | riff::MU_LAW, _) => {
            bail!("its samples claim to have {bits} bits")
        }
        _ => bail!("its encoding, WAV format {tag:#06x}, is not PCM, float, A-law or mu-law"),
    };
    let spec = Spec { rate, channels, speakers, depth, frames: None };
    spec.check_limits()?;

    // A plain header may give a sample spare bytes, as ALSA's 24 bits in 32 does.
    let used = bits.div_ceil(8) as usize;
    let container =
        Some(field(12, 2)? as usize / channels).filter(|bytes| (used..=8).contains(bytes));
    let container = container.unwrap_or(used);
    let used = if is_extensible && tag == riff::PCM { container } else { used };
    Ok((spec, Encoding { tag, container, used }))
}

/// A little-endian number of up to eight bytes.
fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
