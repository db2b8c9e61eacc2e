//! Turns one file's metadata into the chunks of another.

use super::chunks::{fields_of, info_list, name_of};
use super::id3::Id3;
use super::stale::{SPEAKERS_FIELD, is_stale_field, refresh};
use super::store::{Chunk, Family, Field, Metadata};
use super::vorbis_comment::{comment_block, is_valid_name, picture_block};
use crate::files::spec::Spec;
use std::collections::HashSet;
use std::mem::take;

const FLAC_BLOCK_BYTES: usize = 1 << 24;

#[derive(Default)]
pub struct Carried {
    pub chunks: Vec<Chunk>,
    /// Kept apart because it is large, and is usually put after the sound.
    pub id3: Option<Chunk>,
    pub lost: Vec<String>,
}

impl Carried {
    /// The names of all of it, for where none of it can be written.
    pub fn into_losses(self) -> Vec<String> {
        let chunks = self.chunks.iter().map(|chunk| match chunk.family {
            Family::Wav | Family::Aiff if fields_of(chunk).is_none() => name_of(chunk),
            _ => "tags".into(),
        });
        chunks.chain(self.id3.map(|_| "tags".into())).chain(self.lost).collect()
    }
}

/// `spec` is the new file's, and `has_new_depth` says whether its depth is not the old one's.
pub fn carry(mut metadata: Metadata, to: Family, spec: &Spec, has_new_depth: bool) -> Carried {
    let mut id3 = Id3::take_from(&mut metadata);
    let mut chunks = Vec::new();
    for mut chunk in take(&mut metadata.chunks) {
        if chunk.family == to {
            refresh(&mut chunk, has_new_depth);
            chunks.push(chunk);
        } else if let Some(fields) = fields_of(&chunk) {
            fields.iter().for_each(|(name, text)| metadata.add_field(name, text));
        } else {
            metadata.lose(name_of(&chunk));
        }
    }

    // Where a file has ID3 and other tags too, ID3 has the fuller text.
    let in_id3: HashSet<String> = id3.fields().into_iter().map(|(name, _)| name).collect();
    metadata.fields.retain(|(name, _)| !in_id3.contains(name));
    if to == Family::Flac {
        id3.add_to(&mut metadata);
        chunks.splice(..0, flac_blocks(&mut metadata, spec));
        return Carried { chunks, id3: None, lost: metadata.lost };
    }

    id3.add_fields(&still_true(take(&mut metadata.fields)));
    take(&mut metadata.pictures).into_iter().for_each(|picture| id3.add_picture(picture));
    if to == Family::Wav && chunks.iter().all(|chunk| fields_of(chunk).is_none()) {
        chunks.extend(info_list(&still_true(id3.fields())));
    }
    let body = id3.into_bytes(&mut metadata);
    let id = if to == Family::Wav { *b"id3 " } else { *b"ID3 " };
    let id3 = (!body.is_empty()).then_some(Chunk { family: to, id, body });
    Carried { chunks, id3, lost: metadata.lost }
}

fn flac_blocks(metadata: &mut Metadata, spec: &Spec) -> Vec<Chunk> {
    let (mut fields, misnamed): (Vec<_>, Vec<_>) =
        still_true(take(&mut metadata.fields)).into_iter().partition(|f| is_valid_name(&f.0));
    misnamed.iter().for_each(|(name, _)| metadata.lose(format!("the tag \"{name:.40}\"")));
    // Without this, FLAC names the speakers by their number. A mask of 0 names none.
    if !spec.has_plain_layout() {
        fields.push((SPEAKERS_FIELD.into(), format!("0x{:04X}", spec.layout.mask())));
    }
    let comments = (!fields.is_empty()).then(|| comment_block(&fields));
    let pictures = take(&mut metadata.pictures).into_iter().map(picture_block);
    let (blocks, large): (Vec<_>, Vec<_>) =
        comments.into_iter().chain(pictures).partition(|block| block.body.len() < FLAC_BLOCK_BYTES);
    if !large.is_empty() {
        metadata.lose("tags too large for FLAC");
    }
    blocks
}

fn still_true(mut fields: Vec<Field>) -> Vec<Field> {
    fields.retain(|(name, _)| !is_stale_field(name) && name != "ENCODER");
    fields.dedup();
    fields
}
