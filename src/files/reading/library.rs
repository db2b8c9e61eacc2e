//! Which files of a folder are sound.

use super::foreign;
use super::reader::Reader;
use super::refusal::Refusal;
use super::sniff::{Kind, sniff};
use super::source::Source;
use crate::files::metadata::Metadata;
use std::path::Path;

/// The names that readable files usually have, for a dialog's filter.
pub const READABLE_EXTENSIONS: &[&str] = &[
    "wav", "bwf", "rf64", "w64", "amb", "aif", "aiff", "aifc", "caf", "flac", "mp3", "mp2", "mp1",
    "aac", "m4a", "m4b", "mp4", "mov", "ogg", "oga", "opus", "mka", "mkv", "webm",
];

const FILM_EXTENSIONS: &[&str] = &["mp4", "mov", "mkv", "webm"];

/// What macOS leaves beside each file on a foreign disk, under the same name with "._" before it.
const APPLE_DOUBLE: [u8; 4] = [0, 5, 0x16, 7];

/// True also of sound that cannot be read, by its content or its name, so that it gets an error
/// and is not passed over in silence.
pub fn is_meant_as_sound(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let has_sound_name =
        READABLE_EXTENSIONS.iter().chain(foreign::EXTENSIONS).any(|e| extension == *e);
    let Ok(mut source) = Source::open(path) else { return has_sound_name };
    let Ok(start) = source.peek(12) else { return has_sound_name };
    let is_picture =
        [b"avif", b"heic", b"heix", b"mif1", b"crx "].iter().any(|b| start.ends_with(*b));
    if start.starts_with(&APPLE_DOUBLE) || is_picture {
        return false;
    }
    let may_be_mute = !has_sound_name || FILM_EXTENSIONS.iter().any(|film| extension == *film);
    match sniff(&mut source, &mut Metadata::default()) {
        Ok(Kind::Mp4 | Kind::Matroska | Kind::Ogg) if may_be_mute => !Reader::open(path)
            .is_err_and(|error| matches!(error.downcast_ref(), Some(Refusal::Soundless))),
        Ok(_) => true,
        Err(error) => {
            has_sound_name || matches!(error.downcast_ref(), Some(Refusal::Unsupported(_)))
        }
    }
}
