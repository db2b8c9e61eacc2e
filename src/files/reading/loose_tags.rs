//! Tags that lie before, between and after the frames of MP3, and at times of other formats.

use super::source::Source;
use crate::files::bytes::ByteOrder::Little;
use crate::files::metadata::{Metadata, Stray, add_trailing_tag, syncsafe};
use std::io;

const ID3V1_BYTES: u64 = 128;
const APE_MARK: &[u8] = b"APETAGEX";
/// Of its header, and of its footer.
const APE_BYTES: u64 = 32;

/// Of the tag that `bytes` start with.
pub fn length_of(bytes: &[u8]) -> Option<u64> {
    const HAS_FOOTER: u8 = 0x10;
    const IS_HEADER: u64 = 1 << 29;
    match *bytes {
        [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] => {
            let size = syncsafe(&[a, b, c, d]) as u64;
            Some(size + if flags & HAS_FOOTER == 0 { 10 } else { 20 })
        }
        [b'T', b'A', b'G', ..] => Some(ID3V1_BYTES),
        _ if !bytes.starts_with(APE_MARK) => None,
        _ if Little.field(bytes, 20, 4)? & IS_HEADER == 0 => Some(APE_BYTES),
        _ => Some(APE_BYTES + Little.field(bytes, 12, 4)?),
    }
}

/// Reads a tag of any kind as a stray, and says whether there was one.
pub fn read(source: &mut Source, metadata: &mut Metadata) -> io::Result<bool> {
    if read_id3v2(source, metadata)? {
        return Ok(true);
    }
    let Some(length) = length_of(source.peek(APE_BYTES as usize)?) else { return Ok(false) };
    if length > APE_BYTES && metadata.admits(length, "the APE tag") {
        add_trailing_tag(&source.take_bytes(length)?, metadata);
        return Ok(true);
    }
    // A tag with no header is met only at its end, and a pipe cannot go back for it.
    if source.length().is_none() {
        metadata.lose("the APE tag");
    }
    source.skip(length).map(|()| true)
}

/// Moves past padding, and says whether there was any.
pub fn skip_zeros(source: &mut Source) -> io::Result<bool> {
    let start = source.position();
    while let zeros @ 1.. = source.peek(256)?.iter().take_while(|&&byte| byte == 0).count() {
        source.skip(zeros as u64)?;
    }
    Ok(source.position() > start)
}

/// Reads an ID3v2 tag as a stray, and says whether there was one.
pub fn read_id3v2(source: &mut Source, metadata: &mut Metadata) -> io::Result<bool> {
    let start = source.peek(10)?;
    let Some(length) = length_of(start).filter(|_| start.starts_with(b"ID3")) else {
        return Ok(false);
    };
    match metadata.admits(length, "the ID3 tag") {
        true => metadata.strays.push(Stray::Id3(source.take_bytes(length)?)),
        false => source.skip(length)?,
    }
    Ok(true)
}

/// Reads the APE and ID3v1 tags at the end, if the source is a file.
pub fn read_trailing(source: &Source, metadata: &mut Metadata) -> io::Result<()> {
    let Some(length) = source.length() else { return Ok(()) };
    let mut source = source.duplicate()?;
    let mut tail = |bytes: u64| {
        source.go_to(length.saturating_sub(bytes))?;
        source.take_bytes(bytes)
    };
    let end = tail(ID3V1_BYTES)?;
    let ends_in_ape =
        end.rchunks(APE_BYTES as usize).next().is_some_and(|footer| footer.starts_with(APE_MARK));
    let id3v1 = Some(end).filter(|end| end.starts_with(b"TAG") && !ends_in_ape);
    let after_ape = id3v1.as_ref().map_or(0, |tag| tag.len() as u64);
    let footer = tail(after_ape + APE_BYTES)?;
    if let Some(size) = Little.field(&footer, 12, 4).filter(|_| footer.starts_with(APE_MARK))
        && metadata.admits(size, "the APE tag")
    {
        // The size leaves out the header, which there may not be.
        let ape = tail(after_ape + size + APE_BYTES)?;
        add_trailing_tag(&ape[..ape.len() - after_ape as usize], metadata);
    }
    id3v1.iter().for_each(|tag| add_trailing_tag(tag, metadata));
    Ok(())
}

/// Whether a tag starts here that could pass for a chunk of WAV or AIFF.
pub fn is_trailing_tag(source: &mut Source) -> io::Result<bool> {
    let rest = source.peek(ID3V1_BYTES as usize + 1)?;
    Ok(rest.starts_with(APE_MARK) || rest.starts_with(b"TAG") && rest.len() as u64 == ID3V1_BYTES)
}
