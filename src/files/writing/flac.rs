//! FLAC, by way of `flac-codec`.

use crate::files::metadata::Chunk;
use crate::files::spec::Spec;
use anyhow::{Result, bail, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};

/// "fLaC" and the block that describes the stream, which must come first.
const HEAD_BYTES: usize = 42;

pub struct FlacWriter {
    encoder: FlacSampleWriter<BufWriter<File>>,
    file: File,
    block_bytes: u64,
}

impl FlacWriter {
    /// The encoder takes only blocks that it can parse, and ours are carried as bytes. So they go
    /// in first, the encoder starts after them, and at the end its head is moved to the front.
    pub fn new(mut file: File, spec: &Spec, blocks: Vec<Chunk>) -> Result<Self> {
        let Spec { rate, channels, depth, .. } = *spec;
        ensure!(channels <= 8, "FLAC holds up to 8 channels, not {channels}; write WAV");
        ensure!(rate < 1 << 20, "FLAC holds rates up to 1048575 Hz, not {rate} Hz; write WAV");
        let mut bytes = Vec::new();
        for Chunk { id, body, .. } in blocks {
            bytes.extend((u32::from(id[0]) << 24 | body.len() as u32).to_be_bytes());
            bytes.extend(body);
        }
        file.write_all(&bytes)?;
        let (sink, bits) =
            (BufWriter::with_capacity(1 << 16, file.try_clone()?), 8 * depth.bytes());
        // Otherwise it encodes every stereo pairing in full, which takes twice as long.
        let options = Options::default().fast_channel_correlation(true);
        let encoder =
            FlacSampleWriter::new(sink, options, rate, bits as u32, channels as u8, None)?;
        Ok(Self { encoder, file, block_bytes: bytes.len() as u64 })
    }

    pub fn write(&mut self, integers: &[i32]) -> Result<()> {
        Ok(self.encoder.write(integers)?)
    }

    pub fn finish(mut self) -> Result<()> {
        match self.encoder.finalize() {
            Err(flac_codec::Error::NoSamples) => bail!("there is no sound for it; write WAV"),
            outcome => outcome?,
        }
        let mut front = vec![0; self.block_bytes as usize + HEAD_BYTES];
        self.file.rewind()?;
        self.file.read_exact(&mut front)?;
        front.rotate_right(HEAD_BYTES);
        self.file.rewind()?;
        Ok(self.file.write_all(&front)?)
    }
}
