//! WAV that turns into RF64 past 4 GB and carries chunks over, which no crate offers together.

use crate::files::riff::{self, Chunk, UNKNOWN_SIZE, chunk_bytes};
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use std::io::{self, Seek, Write};

pub struct WavWriter<W> {
    sink: W,
    spec: Spec,
    /// The chunks that go before the sound.
    leading: Vec<u8>,
    data_bytes: u64,
}

impl<W: Write> WavWriter<W> {
    /// The header states `spec.frames`, or that the length is unknown.
    pub fn new(sink: W, spec: Spec, chunks: &[Chunk]) -> io::Result<Self> {
        let mut writer = Self { sink, spec, leading: join(chunks), data_bytes: 0 };
        let promised = spec.frames.and_then(|frames| frames.checked_mul(writer.frame_bytes()));
        let header = writer.header(promised.filter(|&bytes| bytes < 1 << 62), 0);
        writer.sink.write_all(&header)?;
        Ok(writer)
    }

    /// Writes samples that are already in the file's encoding.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.data_bytes += bytes.len() as u64;
        self.sink.write_all(bytes)
    }

    /// Ends a stream that cannot be rewound. Padding after an unknown size would be read as sound.
    pub fn finish_pipe(mut self) -> io::Result<()> {
        if self.spec.frames.is_some() {
            self.sink.write_all(self.padding())?;
        }
        self.sink.flush()
    }

    /// Adds `trailing` after the sound, and puts the true sizes in the header.
    pub fn finish(mut self, trailing: &[Chunk]) -> io::Result<()>
    where
        W: Seek,
    {
        let trailing = join(trailing);
        self.sink.write_all(&[self.padding(), &trailing].concat())?;
        self.sink.rewind()?;
        self.sink.write_all(&self.header(Some(self.data_bytes), trailing.len()))?;
        self.sink.flush()
    }

    fn padding(&self) -> &'static [u8] {
        &[0][..(self.data_bytes % 2) as usize]
    }

    fn frame_bytes(&self) -> u64 {
        (self.spec.channels * self.spec.depth.bytes()) as u64
    }

    /// Always of the same length: a JUNK chunk keeps the place of RF64's sizes.
    fn header(&self, data_bytes: Option<u64>, trailing_bytes: usize) -> Vec<u8> {
        let frames = data_bytes.map(|bytes| bytes / self.frame_bytes());
        let short = |size: Option<u64>| {
            size.and_then(|size| u32::try_from(size).ok()).unwrap_or(UNKNOWN_SIZE).to_le_bytes()
        };
        let fact = match self.spec.depth {
            Depth::Integer(_) => Vec::new(),
            Depth::F32 | Depth::F64 => chunk_bytes(b"fact", &short(frames)),
        };
        let middle =
            [&chunk_bytes(b"fmt ", &self.fmt())[..], &fact, &self.leading, b"data"].concat();
        let overhead = (44 + middle.len() + trailing_bytes) as u64;
        let riff_bytes = data_bytes.map(|bytes| overhead + bytes.next_multiple_of(2));

        let (form, sizes, data_size) = if riff_bytes >= Some(UNKNOWN_SIZE.into()) {
            let sizes =
                [riff_bytes, data_bytes, frames].map(|size| size.unwrap_or(0).to_le_bytes());
            (b"RF64", chunk_bytes(b"ds64", &[sizes.as_flattened(), &[0; 4]].concat()), short(None))
        } else {
            (b"RIFF", chunk_bytes(b"JUNK", &[0; 28]), short(data_bytes))
        };
        [form, &short(riff_bytes), b"WAVE", &sizes[..], &middle, &data_size].concat()
    }

    fn fmt(&self) -> Vec<u8> {
        let Spec { rate, channels, layout, depth, .. } = self.spec;
        let tag = if matches!(depth, Depth::Integer(_)) { riff::PCM } else { riff::FLOAT };
        let (bits, frame_bytes) = (8 * depth.bytes() as u16, self.frame_bytes() as u16);
        let is_plain = self.spec.has_plain_layout();
        let mut fmt = Vec::new();
        fmt.extend(if is_plain { tag } else { riff::EXTENSIBLE }.to_le_bytes());
        fmt.extend((channels as u16).to_le_bytes());
        fmt.extend(rate.to_le_bytes());
        fmt.extend(rate.saturating_mul(frame_bytes.into()).to_le_bytes());
        fmt.extend([frame_bytes, bits].map(u16::to_le_bytes).as_flattened());
        if !is_plain {
            fmt.extend([22, bits].map(u16::to_le_bytes).as_flattened());
            fmt.extend(layout.mask().to_le_bytes());
            fmt.extend(tag.to_le_bytes());
            fmt.extend(match layout {
                Layout::BFormat => riff::B_FORMAT_GUID_TAIL,
                _ => riff::GUID_TAIL,
            });
        } else if tag == riff::FLOAT {
            fmt.extend([0, 0]);
        }
        fmt
    }
}

fn join(chunks: &[Chunk]) -> Vec<u8> {
    chunks.iter().flat_map(|chunk| chunk_bytes(&chunk.id, &chunk.body)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_4_gb_the_header_is_rf64_and_no_longer() {
        let spec = Spec {
            rate: 48_000,
            channels: 2,
            layout: Layout::Unstated,
            depth: Depth::F32,
            frames: None,
        };
        let writer = WavWriter::new(Vec::new(), spec, &[]).unwrap();
        let [small, large] = [8, 5 << 30].map(|bytes| writer.header(Some(bytes), 0));
        assert!(small.starts_with(b"RIFF") && small.len() == large.len());
        assert!(large.starts_with(b"RF64\xff\xff\xff\xffWAVEds64"));
        assert!(large.ends_with(b"data\xff\xff\xff\xff"));
        let sizes = [(5_u64 << 30) + large.len() as u64 - 8, 5 << 30, 5 << 27];
        assert_eq!(&large[20..44], sizes.map(u64::to_le_bytes).as_flattened());
    }
}
