//! Uncompressed files: a header, the carried chunks, the samples, and the chunks that came late.

use super::header::{Header, Sizes};
use super::{aiff, wav};
use crate::files::bytes::ByteOrder;
use crate::files::metadata::{Chunk, Family};
use crate::files::riff::chunk_header;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use std::io::{Seek, Write};

pub struct ChunkedWriter<W> {
    sink: W,
    spec: Spec,
    order: ByteOrder,
    chunk_bytes: u64,
    /// Where the header's second part lies.
    sound_header_at: u64,
    sound_bytes: u64,
    encoded: Vec<u8>,
}

impl<W: Write> ChunkedWriter<W> {
    /// The header states `spec.frames`, or that the length is unknown.
    pub fn new(sink: W, family: Family, spec: Spec, chunks: &[Chunk]) -> Result<Self> {
        let order = if family == Family::Aiff { ByteOrder::Big } else { ByteOrder::Little };
        let mut writer = Self {
            sink,
            spec,
            order,
            chunk_bytes: size_of_all(chunks),
            sound_header_at: 0,
            sound_bytes: 0,
            encoded: Vec::new(),
        };
        let promised = spec.frames.and_then(|frames| frames.checked_mul(spec.frame_bytes()));
        let header = writer.header(promised.filter(|&bytes| bytes < 1 << 62))?;
        writer.sound_header_at = header.start.len() as u64 + writer.chunk_bytes;
        writer.sink.write_all(&header.start)?;
        writer.write_chunks(chunks)?;
        writer.sink.write_all(&header.sound)?;
        Ok(writer)
    }

    /// Takes `integers` if the format has those, and else `samples`.
    pub fn write(&mut self, samples: &[f64], integers: &[i32]) -> Result<()> {
        let (bytes, order) = (&mut self.encoded, self.order);
        match self.spec.depth {
            Depth::F64 => encode(bytes, order, samples, f64::to_le_bytes),
            Depth::F32 => encode(bytes, order, samples, |sample| (sample as f32).to_le_bytes()),
            // WAV's 8 bits are unsigned.
            Depth::Integer(8) if order == ByteOrder::Little => {
                encode(bytes, order, integers, |integer| [(integer + 128) as u8]);
            }
            Depth::Integer(8) => encode(bytes, order, integers, low_bytes::<1>),
            Depth::Integer(16) => encode(bytes, order, integers, low_bytes::<2>),
            Depth::Integer(24) => encode(bytes, order, integers, low_bytes::<3>),
            Depth::Integer(_) => encode(bytes, order, integers, i32::to_le_bytes),
        }
        self.sound_bytes += bytes.len() as u64;
        Ok(self.sink.write_all(bytes)?)
    }

    /// Ends a stream that cannot be rewound. Padding after an unknown size would be read as sound.
    pub fn finish_pipe(mut self) -> Result<()> {
        if self.spec.frames.is_some() {
            self.pad(self.sound_bytes)?;
        }
        Ok(self.sink.flush()?)
    }

    /// Adds `trailing` after the sound, and puts the true sizes in the header.
    pub fn finish(mut self, trailing: &[Chunk]) -> Result<()>
    where
        W: Seek,
    {
        self.pad(self.sound_bytes)?;
        self.write_chunks(trailing)?;
        self.chunk_bytes += size_of_all(trailing);
        let header = self.header(Some(self.sound_bytes))?;
        for (place, bytes) in [(0, header.start), (self.sound_header_at, header.sound)] {
            self.sink.seek(std::io::SeekFrom::Start(place))?;
            self.sink.write_all(&bytes)?;
        }
        Ok(self.sink.flush()?)
    }

    fn header(&self, sound_bytes: Option<u64>) -> Result<Header> {
        let sizes = Sizes { sound_bytes, other_bytes: self.chunk_bytes };
        match self.order {
            ByteOrder::Little => Ok(wav::header(&self.spec, sizes)),
            ByteOrder::Big => aiff::header(&self.spec, sizes),
        }
    }

    fn write_chunks(&mut self, chunks: &[Chunk]) -> Result<()> {
        for Chunk { id, body, .. } in chunks {
            self.sink.write_all(&chunk_header(self.order, id, body.len() as u32))?;
            self.sink.write_all(body)?;
            self.pad(body.len() as u64)?;
        }
        Ok(())
    }

    fn pad(&mut self, size: u64) -> Result<()> {
        Ok(self.sink.write_all(&[0][..(size % 2) as usize])?)
    }
}

fn size_of_all(chunks: &[Chunk]) -> u64 {
    chunks.iter().map(|chunk| 8 + chunk.body.len().next_multiple_of(2) as u64).sum()
}

fn low_bytes<const N: usize>(integer: i32) -> [u8; N] {
    let mut low = [0; N];
    low.copy_from_slice(&integer.to_le_bytes()[..N]);
    low
}

fn encode<T: Copy, const N: usize>(
    bytes: &mut Vec<u8>,
    order: ByteOrder,
    samples: &[T],
    little_endian: impl Fn(T) -> [u8; N],
) {
    bytes.resize(samples.len() * N, 0);
    let slots = bytes.as_chunks_mut::<N>().0;
    slots.iter_mut().zip(samples).for_each(|(slot, &sample)| *slot = little_endian(sample));
    if order == ByteOrder::Big {
        slots.iter_mut().for_each(|slot| slot.reverse());
    }
}
