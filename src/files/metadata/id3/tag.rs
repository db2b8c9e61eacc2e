//! A tag as a list of frames, from the bytes of versions 2.2 to 2.4 and into those of 2.3 or 2.4.

use super::frame::Frame;
use crate::files::bytes::ByteOrder::Big;
use crate::files::bytes::text;
use crate::files::metadata::store::Metadata;
use lofty::id3::v2::upgrade_v2;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit as inflate;
use std::borrow::Cow;

const HEADER_BYTES: usize = 10;
const IS_UNSYNCHRONISED: u8 = 0x80;
const HAS_EXTENDED_HEADER: u8 = 0x40;
const MOST_INFLATED_BYTES: usize = 4 << 20;

pub struct Id3 {
    /// 3 or 4.
    pub version: u8,
    pub frames: Vec<Frame>,
    /// Whether the bytes that it was read from still say the same.
    pub is_as_read: bool,
}

impl Default for Id3 {
    fn default() -> Self {
        Self { version: 4, frames: Vec::new(), is_as_read: false }
    }
}

impl Id3 {
    /// Frames that cannot be read count as lost in `metadata`.
    pub fn parse(bytes: &[u8], metadata: &mut Metadata) -> Self {
        let mut tag = Self { is_as_read: true, ..Self::default() };
        if tag.read(bytes, metadata).is_none() {
            tag.is_as_read = false;
            metadata.lose("what is damaged of the ID3 tag");
        }
        tag
    }

    fn read(&mut self, bytes: &[u8], metadata: &mut Metadata) -> Option<()> {
        let (&[_, _, _, version @ 2..=4, _, flags, ref size @ ..], body) =
            bytes.split_first_chunk::<HEADER_BYTES>()?
        else {
            return None;
        };
        self.version = version.max(3);
        let mut body = Cow::from(&body[..body.len().min(syncsafe(size))]);
        let is_unsynchronised = flags & IS_UNSYNCHRONISED != 0;
        if is_unsynchronised && version < 4 {
            body = resynchronised(&body).into();
        }
        let mut rest = &body[..];
        // Some taggers set the flag and write no such header.
        if flags & HAS_EXTENDED_HEADER != 0 && !rest.get(..4).is_some_and(is_id) {
            let size = rest.get(..4)?;
            rest = rest
                .get(if version == 4 { syncsafe(size) } else { 4 + Big.number(size) as usize }..)?;
        }
        while rest.first().is_some_and(|&byte| byte != 0) {
            let (id, flags, stored) = take_frame(&mut rest, version)?;
            let frame = match version {
                2 => upgraded(&id, stored),
                _ => plain_body(stored, flags, version, is_unsynchronised, metadata).and_then(
                    |body| {
                        if id.len() == 4 {
                            Some(Frame { id: id.clone(), body })
                        } else {
                            upgraded(&id, &body)
                        }
                    },
                ),
            };
            match frame {
                _ if stored.is_empty() => {}
                Some(frame) if metadata.admits(0, "tags") => self.frames.push(frame),
                _ => {
                    self.is_as_read = false;
                    metadata.lose(format!("the ID3 frame {id}"));
                }
            }
        }
        Some(())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let spread = |size: usize| [21, 14, 7, 0].map(|shift| (size >> shift & 0x7f) as u8);
        let size = self.frames.iter().map(|frame| HEADER_BYTES + frame.body.len()).sum();
        let mut bytes = Vec::with_capacity(HEADER_BYTES + size);
        bytes.extend([&b"ID3"[..], &[self.version, 0, 0], &spread(size)].concat());
        for Frame { id, body } in &self.frames {
            let size = if self.version == 4 {
                spread(body.len())
            } else {
                (body.len() as u32).to_be_bytes()
            };
            bytes.extend([id.as_bytes(), &size, &[0, 0]].concat());
            bytes.extend(body);
        }
        bytes
    }
}

/// A number with seven bits in each byte.
pub fn syncsafe(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |number, &byte| number << 7 | usize::from(byte & 0x7f))
}

fn is_id(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
}

/// Its id, the flags that say how it is stored, and its body.
fn take_frame<'a>(rest: &mut &'a [u8], version: u8) -> Option<(String, u8, &'a [u8])> {
    let width = if version == 2 { 3 } else { 4 };
    // An old id is at times found in a new tag, filled up with a zero or a space.
    let id = text(rest.split_off(..width)?).trim_end().to_owned();
    let size = rest.split_off(..width).filter(|_| id.len() >= 3 && is_id(id.as_bytes()))?;
    let flags = if version == 2 { 0 } else { rest.split_off(..2)?[1] };
    let (mut length, spread) = (Big.number(size) as usize, syncsafe(size));
    // iTunes once wrote version 4 with the sizes of version 3.
    let ends_at = |length: usize| {
        rest.get(length..).is_some_and(|next| {
            next.get(..4).is_some_and(is_id) || next.iter().all(|&byte| byte == 0)
        })
    };
    if version == 4 && (ends_at(spread) || !ends_at(length)) {
        length = spread;
    }
    Some((id, flags, rest.split_off(..length)?))
}

/// `None` if it is encrypted or damaged.
fn plain_body(
    stored: &[u8],
    flags: u8,
    version: u8,
    is_all_unsynchronised: bool,
    metadata: &mut Metadata,
) -> Option<Vec<u8>> {
    let masks = if version == 3 { [0x20, 0x80, 0x40, 0, 0x80] } else { [0x40, 8, 4, 2, 1] };
    let [is_grouped, is_compressed, is_encrypted, is_unsynchronised, has_length] =
        masks.map(|mask| flags & mask != 0);
    let mut body = match version == 4 && (is_unsynchronised || is_all_unsynchronised) {
        true => resynchronised(stored),
        false => stored.to_vec(),
    };
    let prefix = usize::from(is_grouped) + 4 * usize::from(has_length || is_compressed);
    if is_encrypted || prefix > body.len() {
        return None;
    }
    body.drain(..prefix);
    if is_compressed {
        let inflated = inflate(&body, MOST_INFLATED_BYTES).ok()?;
        return metadata.admits(inflated.len() as u64, "tags").then_some(inflated);
    }
    Some(body)
}

/// Takes out the zeros that keep a tag from looking like MP3.
fn resynchronised(bytes: &[u8]) -> Vec<u8> {
    let mut last = 0;
    bytes
        .iter()
        .copied()
        .filter(|&byte| (std::mem::replace(&mut last, byte), byte) != (0xff, 0))
        .collect()
}

/// A frame of version 2.2 as one of 2.3.
fn upgraded(id: &str, body: &[u8]) -> Option<Frame> {
    // `lofty` goes straight to version 4, which has none of these.
    let id = match id {
        "TYE" => "TYER",
        "TDA" => "TDAT",
        "TIM" => "TIME",
        "TOR" => "TORY",
        "IPP" => "IPLS",
        "RVA" => "RVAD",
        id => upgrade_v2(id)?,
    };
    let body = match id {
        "APIC" => {
            let format = text(body.get(1..4)?).to_lowercase().replace("jpg", "jpeg");
            [&body[..1], format!("image/{format}\0").as_bytes(), &body[4..]].concat()
        }
        _ => body.into(),
    };
    Some(Frame { id: id.into(), body })
}
