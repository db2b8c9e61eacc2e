//! The tags and pictures of FLAC and Ogg. `lofty` reads these only as part of a whole, faultless file.

use super::stale::SPEAKERS_FIELD;
use super::store::{Chunk, Field, Metadata};
use crate::files::bytes::ByteOrder::Little;
use crate::files::bytes::{find, utf_8_or_windows_1252};
use crate::files::guarded::guarded;
use crate::files::speakers::Layout;
use data_encoding::BASE64_NOPAD;
use lofty::config::ParsingMode;
use lofty::picture::{Picture, PictureInformation};

pub const COMMENT_BLOCK: u8 = 4;
pub const PICTURE_BLOCK: u8 = 6;

pub fn add_comments(mut block: &[u8], metadata: &mut Metadata) {
    let mut read = || {
        let _vendor = next_string(&mut block)?;
        let count = Little.number(block.split_off(..4)?);
        for _ in 0..count {
            add_comment(next_string(&mut block)?, metadata);
        }
        Some(())
    };
    if read().is_none() {
        metadata.lose("damaged tags");
    }
}

fn add_comment(comment: &[u8], metadata: &mut Metadata) {
    let Some(equals) = find(comment, b"=") else { return metadata.lose("a tag with no name") };
    let (name, value) = (utf_8_or_windows_1252(&comment[..equals]), &comment[equals + 1..]);
    // Not every writer pads its base64.
    let picture = || BASE64_NOPAD.decode(&value[..find(value, b"=").unwrap_or(value.len())]);
    match &*name.to_ascii_uppercase() {
        "METADATA_BLOCK_PICTURE" => add_picture(&picture().unwrap_or_default(), metadata),
        // The older way to hold a cover: a bare image, whose type is plain from its bytes.
        "COVERART" => {
            let image = picture().unwrap_or_default();
            keep(Picture::from_reader(&mut &image[..]).ok(), metadata);
        }
        "COVERARTMIME" => {}
        _ if metadata.admits(comment.len() as u64, "tags") => {
            metadata.add_field(&name, &utf_8_or_windows_1252(value));
        }
        _ => {}
    }
}

fn next_string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = Little.number(bytes.split_off(..4)?);
    bytes.split_off(..length as usize)
}

pub fn add_picture(block: &[u8], metadata: &mut Metadata) {
    let read = || Picture::from_flac_bytes(block, false, ParsingMode::BestAttempt).ok();
    keep(guarded(read).flatten().map(|(picture, _)| picture), metadata);
}

fn keep(picture: Option<Picture>, metadata: &mut Metadata) {
    match picture {
        Some(picture) if metadata.admits(picture.data().len() as u64, "a picture") => {
            metadata.pictures.push(picture);
        }
        Some(_) => {}
        None => metadata.lose("a damaged picture"),
    }
}

/// The layout that a tag in these bytes states.
pub fn layout_in(bytes: &[u8]) -> Option<Layout> {
    let start = find(&bytes.to_ascii_uppercase(), format!("{SPEAKERS_FIELD}=0X").as_bytes())?;
    let length = Little.field(bytes, start.checked_sub(4)?, 4)? as usize;
    let digits = bytes[start..].get(SPEAKERS_FIELD.len() + 3..length)?;
    Some(Layout::of_mask(u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?))
}

/// The same, from tags that are already read.
pub fn layout_among(fields: &[Field]) -> Option<Layout> {
    let (_, text) = fields.iter().find(|(name, _)| name == SPEAKERS_FIELD)?;
    Some(Layout::of_mask(u32::from_str_radix(text.get(2..)?, 16).ok()?))
}

pub fn is_valid_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| (b' '..=b'}').contains(&byte) && byte != b'=')
}

pub fn comment_block(fields: &[Field]) -> Chunk {
    let string = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let mut body = string("Rampdrive");
    body.extend((fields.len() as u32).to_le_bytes());
    body.extend(fields.iter().flat_map(|(name, text)| string(&format!("{name}={text}"))));
    Chunk::flac_block(COMMENT_BLOCK, body)
}

pub fn picture_block(picture: Picture) -> Chunk {
    let size = guarded(|| PictureInformation::from_picture(&picture).ok()).flatten();
    Chunk::flac_block(PICTURE_BLOCK, picture.as_flac_bytes(size.unwrap_or_default(), false))
}
