//! FLAC frames, by way of `flac-codec`. Symphonia 0.6 garbles 32-bit stereo.

use super::codec::{Codec, Outcome};
use crate::files::bytes::ByteOrder::Big;
use crate::files::bytes::packed_integers;
use crate::files::guarded::guarded;
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::FrameHeader;
use std::io::{ErrorKind, Read};
use symphonia::core::checksum::Md5;
use symphonia::core::io::Monitor;

pub const STREAM_INFO_BYTES: usize = 34;
/// The speakers that each number of channels stands for, unless a tag says otherwise.
const MASKS: [u32; 8] = [0, 0, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f];

pub struct Flac {
    pub spec: Spec,
    bits: u32,
    /// The start of a file that holds the decoder to no length or block size, since real files
    /// misstate both. Each frame is decoded as if it followed this.
    head: Vec<u8>,
    info: Streaminfo,
    integers: Vec<i32>,
    check: Option<Check>,
}

/// The checksum of all the sound, while it is read from the start with nothing missing.
struct Check {
    expected: [u8; 16],
    sum: Md5,
    frames: u64,
}

pub struct Frame {
    pub number: u64,
    pub frames: u64,
    pub bytes: usize,
}

pub struct Miss {
    /// The bytes ran out, so with more there may be a frame.
    pub wants_more: bool,
}

impl Flac {
    pub fn new(stream_info: &[u8], tagged: Option<Layout>) -> Result<Self> {
        let block = stream_info.get(..STREAM_INFO_BYTES).ok_or(Refusal::Broken("FLAC"))?;
        let frames = Big.number(&block[13..18]) & ((1 << 36) - 1);
        let mut head = [b"fLaC\x80\0\0\x22\0\x10\xff\xff\0\0\0\0\0\0", &block[10..]].concat();
        head[21] &= 0xf0;
        head[22..26].fill(0);
        let info =
            guarded(|| read_info(&head[..]).ok()).flatten().ok_or(Refusal::Broken("FLAC"))?;

        let (channels, bits) = (usize::from(info.channels.get()), info.bits_per_sample.into());
        let layout = tagged.unwrap_or(Layout::of_mask(MASKS[channels - 1]));
        let mut spec = Spec::new(info.sample_rate, channels, layout, Depth::holding_integers(bits));
        spec.frames = Some(frames).filter(|&frames| frames > 0);
        let check = info.md5.map(|expected| Check { expected, sum: Md5::default(), frames: 0 });
        Ok(Self { spec, bits, head, info, integers: Vec::new(), check })
    }

    /// The number of the frame whose header `bytes` start with.
    pub fn number_of(&self, mut bytes: &[u8]) -> Option<u64> {
        Some(guarded(|| FrameHeader::read(&mut bytes, &self.info))?.ok()?.frame_number.0)
    }

    /// Decodes the frame that `bytes` start with, if it is whole and its checksum holds.
    pub fn decode_frame(&mut self, bytes: &[u8], samples: &mut Vec<f64>) -> Result<Frame, Miss> {
        let number = self.number_of(bytes).ok_or(Miss { wants_more: false })?;
        let mut rest = bytes;
        self.integers.clear();
        let decoded = guarded(|| {
            let mut reader = FlacSampleReader::new(self.head.as_slice().chain(&mut rest))?;
            reader.fill_buf().map(|integers| self.integers.extend_from_slice(integers))
        });
        if !matches!(decoded, Some(Ok(()))) || self.integers.is_empty() {
            let wants_more = matches!(decoded, Some(Err(flac_codec::Error::Io(error))) if error.kind() == ErrorKind::UnexpectedEof);
            return Err(Miss { wants_more });
        }
        let step = 0.5_f64.powi(self.bits as i32 - 1);
        samples.extend(self.integers.iter().map(|&integer| f64::from(integer) * step));
        let frames = (self.integers.len() / self.spec.channels) as u64;
        Ok(Frame { number, frames, bytes: bytes.len() - rest.len() })
    }

    pub fn check_last_frame(&mut self) {
        let Some(check) = &mut self.check else { return };
        check.sum.process_buf_bytes(&packed_integers(&self.integers, self.spec.depth.bytes()));
        check.frames += (self.integers.len() / self.spec.channels) as u64;
    }

    pub fn stop_checking(&mut self) {
        self.check = None;
    }
}

impl Codec for Flac {
    fn spec(&self) -> Spec {
        // In another container the stream may have been cut, with its old length left in.
        Spec { frames: None, ..self.spec }
    }

    fn decode(&mut self, packet: &[u8], _: u64, samples: &mut Vec<f64>) -> Result<Outcome> {
        if self.decode_frame(packet, samples).is_err() {
            self.stop_checking();
            return Ok(Outcome::Damaged);
        }
        self.check_last_frame();
        Ok(Outcome::Decoded)
    }

    fn reset(&mut self) {
        self.stop_checking();
    }

    fn verdict(&self) -> Option<&'static str> {
        let check = self.check.as_ref().filter(|check| Some(check.frames) >= self.spec.frames)?;
        (check.sum.md5() != check.expected)
            .then_some("does not match its MD5 checksum, so it is not the sound that was encoded")
    }
}
