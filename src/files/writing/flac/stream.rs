//! A FLAC file: the block that describes the stream, the carried blocks, and the frames.

use super::frame::{BLOCK_FRAMES, FrameEncoder};
use super::seek_table::SeekTable;
use crate::files::bytes::packed_integers;
use crate::files::metadata::Chunk;
use crate::files::spec::Spec;
use anyhow::{Context, Result, ensure};
use std::io::{Seek, Write};
use symphonia::core::checksum::Md5;
use symphonia::core::io::Monitor;

const STREAM_INFO_BLOCK: u8 = 0;
const PADDING_BLOCK: u8 = 1;
const SEEK_TABLE_BLOCK: u8 = 3;
const LAST_BLOCK: u8 = 0x80;
/// For the seek table. A tagger can use the rest, and need not copy the file.
const SPARE_BYTES: usize = 4096;

pub struct FlacWriter<W> {
    sink: W,
    spec: Spec,
    carried: Vec<Chunk>,
    encoder: FrameEncoder,
    /// Less than a block.
    waiting: Vec<i32>,
    frames: u64,
    bytes: u64,
    /// The bytes of the smallest frame and of the largest.
    frame_bytes: [u32; 2],
    checksum: Md5,
    seek_table: SeekTable,
}

impl<W: Write + Seek> FlacWriter<W> {
    pub fn new(sink: W, spec: &Spec, carried: Vec<Chunk>) -> Result<Self> {
        let Spec { rate, channels, .. } = *spec;
        ensure!(channels <= 8, "FLAC holds up to 8 channels, not {channels}; write WAV");
        ensure!(rate < 1 << 20, "FLAC holds rates up to 1048575 Hz, not {rate} Hz; write WAV");
        let mut writer = Self {
            sink,
            spec: *spec,
            carried,
            encoder: FrameEncoder::new(spec),
            waiting: Vec::new(),
            frames: 0,
            bytes: 0,
            frame_bytes: [u32::MAX, 0],
            checksum: Md5::default(),
            seek_table: SeekTable::new(),
        };
        writer.write_head()?;
        Ok(writer)
    }

    pub fn write(&mut self, integers: &[i32]) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.extend_from_slice(integers);
        let mut blocks = waiting.chunks_exact(BLOCK_FRAMES * self.spec.channels);
        blocks.try_for_each(|block| self.write_frame(block))?;
        waiting.drain(..waiting.len() - blocks.remainder().len());
        self.waiting = waiting;
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        let last = std::mem::take(&mut self.waiting);
        if !last.is_empty() {
            self.write_frame(&last)?;
        }
        ensure!(self.frames > 0, "there is no sound for it; write WAV");
        self.sink.rewind()?;
        self.write_head()?;
        Ok(self.sink.flush()?)
    }

    fn write_frame(&mut self, block: &[i32]) -> Result<()> {
        let (number, frames) =
            (self.frames / BLOCK_FRAMES as u64, block.len() / self.spec.channels);
        self.frames = Some(self.frames + frames as u64)
            .filter(|&frames| frames < 1 << 36)
            .context("FLAC cannot hold a sound this long; write WAV")?;
        self.checksum.process_buf_bytes(&packed_integers(block, self.spec.depth.bytes()));
        self.seek_table.note(number, self.bytes, frames);
        let frame = self.encoder.encode(number as u32, block);
        let ([least, most], size) = (self.frame_bytes, frame.len() as u32);
        self.frame_bytes = [least.min(size), most.max(size)];
        self.bytes += u64::from(size);
        Ok(self.sink.write_all(frame)?)
    }

    /// Its length is the same before the sound is written and after.
    fn write_head(&mut self) -> Result<()> {
        let Spec { rate, channels, depth, .. } = self.spec;
        let shape =
            u64::from(rate) << 8 | (channels as u64 - 1) << 5 | (8 * depth.bytes() as u64 - 1);
        let mut info = (BLOCK_FRAMES as u16).to_be_bytes().repeat(2);
        self.frame_bytes.iter().for_each(|bytes| info.extend(&bytes.to_be_bytes()[1..]));
        info.extend((shape << 36 | self.frames).to_be_bytes());
        info.extend(self.checksum.md5());
        let seek_table = self.seek_table.to_bytes();
        let padding = vec![0; SPARE_BYTES - seek_table.len()];

        self.sink.write_all(b"fLaC")?;
        let own = [(STREAM_INFO_BLOCK, &info), (SEEK_TABLE_BLOCK, &seek_table)];
        let carried = self.carried.iter().map(|block| (block.id[0], &block.body));
        for (kind, body) in
            own.into_iter().chain(carried).chain([(PADDING_BLOCK | LAST_BLOCK, &padding)])
        {
            self.sink.write_all(&(u32::from(kind) << 24 | body.len() as u32).to_be_bytes())?;
            self.sink.write_all(body)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::speakers::Layout;
    use crate::files::spec::Depth;
    use flac_codec::decode::{FlacSampleReader, Verified, verify_reader};
    use std::io::Cursor;

    /// Stretches of the kinds of sound that each take another way through the encoder.
    fn patchwork(
        random: &mut fastrand::Rng,
        bits: u32,
        channels: usize,
        frames: usize,
    ) -> Vec<i32> {
        let (top, mut sound) = ((1 << (bits - 1)) - 1, Vec::new());
        while sound.len() < frames * channels {
            let (kind, level, wasted) =
                (random.u8(..7), top >> random.u32(..bits), random.u32(..2) * 5);
            let (step, is_opposed) = (random.f64().powi(4), random.bool());
            for n in 0..random.usize(1..9000) {
                let tone = (f64::from(level) * (step * n as f64).sin()) as i32;
                sound.extend((0..channels).map(|channel| {
                    let sample = match kind {
                        0 => -level,
                        1 => random.i32(!level..=level),
                        2 => tone,
                        3 => tone / (channel as i32 + 2) + random.i32(!level..=level) / 64,
                        4 => [top, !top][n / (1 + level as usize % 9) % 2],
                        5 => i32::from(n % 3001 == 7) * top,
                        _ => (n * channel) as i32 % top,
                    };
                    (if is_opposed && channel == 1 { !sample } else { sample }) >> wasted << wasted
                }));
            }
        }
        sound.truncate(frames * channels);
        sound
    }

    fn assert_round_trip(sound: &[i32], spec: &Spec, split: usize) {
        let mut file = Cursor::new(Vec::new());
        let mut writer = FlacWriter::new(&mut file, spec, Vec::new()).unwrap();
        sound.chunks(split * spec.channels).for_each(|part| writer.write(part).unwrap());
        writer.finish().unwrap();
        let (bytes, mut decoded) = (file.into_inner(), Vec::new());
        FlacSampleReader::new(&bytes[..]).unwrap().read_to_end(&mut decoded).unwrap();
        assert!(decoded == sound, "{spec:?}");
        assert_eq!(verify_reader(&bytes[..]).unwrap(), Verified::MD5Match);
        assert!(bytes.len() < sound.len() * spec.depth.bytes() * 101 / 100 + SPARE_BYTES + 100);
    }

    #[test]
    fn another_decoder_gets_back_every_sample() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..60 {
            let (bits, channels) = (8 * random.u32(1..=3), [1, 2, 2, 2, 3, 8][random.usize(..6)]);
            let rate = [44_100, 11_025, 352_800, 768_001][random.usize(..4)];
            let frames = if round < 20 { round + 1 } else { random.usize(1..20_000) };
            let spec = Spec::new(rate, channels, Layout::Unstated, Depth::Integer(bits));
            let sound = patchwork(&mut random, bits, channels, frames);
            assert_round_trip(&sound, &spec, random.usize(1..9000));
        }
    }
}
