//! The header of WAV, which turns into RF64 past 4 GB.

use super::header::{Header, Sizes};
use crate::files::bytes::ByteOrder::Little;
use crate::files::riff::{self, UNKNOWN_SIZE, chunk_bytes, chunk_header};
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};

/// A JUNK chunk keeps the place of RF64's sizes.
pub fn header(spec: &Spec, Sizes { sound_bytes, other_bytes }: Sizes) -> Header {
    let frames = sound_bytes.map(|bytes| bytes / spec.frame_bytes());
    let short =
        |size: Option<u64>| size.and_then(|size| size.try_into().ok()).unwrap_or(UNKNOWN_SIZE);
    let mut chunks = chunk_bytes(Little, b"fmt ", &fmt(spec));
    if let Depth::F32 | Depth::F64 = spec.depth {
        chunks.extend(chunk_bytes(Little, b"fact", &short(frames).to_le_bytes()));
    }
    let overhead = 48 + chunks.len() as u64 + other_bytes;
    let riff_bytes = sound_bytes.map(|bytes| overhead + bytes.next_multiple_of(2));

    let (form, sizes, data_size) = if riff_bytes >= Some(UNKNOWN_SIZE.into()) {
        let sizes = [riff_bytes, sound_bytes, frames].map(|size| size.unwrap_or(0).to_le_bytes());
        let body = [sizes.as_flattened(), &[0; 4]].concat();
        (b"RF64", chunk_bytes(Little, b"ds64", &body), UNKNOWN_SIZE)
    } else {
        (b"RIFF", chunk_bytes(Little, b"JUNK", &[0; 28]), short(sound_bytes))
    };
    Header {
        start: [chunk_header(Little, form, short(riff_bytes)), b"WAVE".into(), sizes, chunks]
            .concat(),
        sound: chunk_header(Little, b"data", data_size),
    }
}

fn fmt(spec: &Spec) -> Vec<u8> {
    let Spec { rate, channels, layout, depth, .. } = *spec;
    let tag = if matches!(depth, Depth::Integer(_)) { riff::PCM } else { riff::FLOAT };
    let (bits, frame_bytes) = (8 * depth.bytes() as u16, spec.frame_bytes() as u16);
    let is_plain = spec.has_plain_layout();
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_4_gb_the_header_is_rf64_and_no_longer() {
        let spec = Spec::new(48_000, 2, Layout::Unstated, Depth::F32);
        let [small, large] = [8, 5 << 30].map(|bytes| {
            let header = header(&spec, Sizes { sound_bytes: Some(bytes), other_bytes: 0 });
            [header.start, header.sound].concat()
        });
        assert!(small.starts_with(b"RIFF") && small.len() == large.len());
        assert!(large.starts_with(b"RF64\xff\xff\xff\xffWAVEds64"));
        assert!(large.ends_with(b"data\xff\xff\xff\xff"));
        let sizes = [(5_u64 << 30) + large.len() as u64 - 8, 5 << 30, 5 << 27];
        assert_eq!(&large[20..44], sizes.map(u64::to_le_bytes).as_flattened());
    }
}
