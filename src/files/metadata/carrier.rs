//! Turns one file's metadata into the chunks of another, and names what it cannot.

use super::chunks::{fields_of, info_list, name_of};
use super::stale::{Changes, SPEAKERS_FIELD, refresh_chunk};
use super::store::{Chunk, Family, Field, Metadata};
use super::tags::Tags;
use super::vorbis_comment::{comment_block, is_valid_name, picture_block};
use crate::files::spec::Spec;
use std::mem::take;

const FLAC_BLOCK_BYTES: usize = 1 << 24;

/// It lasts as long as the render, because a pipe and joined files have metadata after their sound.
pub struct Carrier {
    to: Family,
    changes: Changes,
    /// All that has come so far, but the chunks.
    metadata: Metadata,
    /// What the chunks that are carried whole say.
    in_chunks: Vec<Field>,
    has_info_list: bool,
}

impl Carrier {
    pub fn new(to: Family, changes: Changes) -> Self {
        Self {
            to,
            changes,
            metadata: Metadata::default(),
            in_chunks: Vec::new(),
            has_info_list: false,
        }
    }

    /// Returns the chunks for a file of the shape `spec`. The ID3 tag is not among them.
    pub fn carry(&mut self, mut metadata: Metadata, spec: &Spec) -> Vec<Chunk> {
        let mut chunks = Vec::new();
        for mut chunk in take(&mut metadata.chunks) {
            let fields = fields_of(&chunk);
            if chunk.family == self.to && refresh_chunk(&mut chunk, self.changes) {
                self.has_info_list |= fields.is_some();
                self.in_chunks.extend(fields.into_iter().flatten().filter(|f| !f.1.is_empty()));
                chunks.push(chunk);
            } else if let Some(fields) = fields {
                fields.iter().for_each(|(name, text)| metadata.add_field(name, text));
            } else {
                metadata.lose(name_of(&chunk));
            }
        }
        self.metadata.append(metadata);
        if self.to == Family::Flac {
            chunks.splice(..0, self.flac_blocks(spec));
        } else if self.to == Family::Wav && !self.has_info_list {
            let list = info_list(&self.tags().fields());
            self.has_info_list = list.is_some();
            chunks.extend(list);
        }
        chunks
    }

    /// The tags so far, for WAV or AIFF. It is large, and is usually put after the sound.
    pub fn id3_chunk(&mut self) -> Option<Chunk> {
        let (tag, lost) = self.tags().into_id3();
        lost.into_iter().for_each(|name| self.metadata.lose(name));
        let as_read = self.metadata.id3.clone().filter(|_| tag.is_as_read);
        let id = if self.to == Family::Wav { *b"id3 " } else { *b"ID3 " };
        let body = || as_read.unwrap_or_else(|| tag.to_bytes());
        (!tag.frames.is_empty()).then(|| Chunk { family: self.to, id, body: body() })
    }

    /// Names what is new in metadata that comes too late to be written.
    pub fn leave_behind(&mut self, mut late: Metadata) {
        for chunk in take(&mut late.chunks) {
            match fields_of(&chunk) {
                Some(fields) => fields.iter().for_each(|(name, text)| late.add_field(name, text)),
                None => late.lose(name_of(&chunk)),
            }
        }
        if !late.has_tags() {
            return self.metadata.append(late);
        }
        let Metadata { fields, pictures, lost, .. } = self.tags().into_plain();
        let picture_count = pictures.len();
        drop(pictures);
        self.metadata.append(late);
        let all = self.tags().into_plain();
        let new_fields = all.fields.iter().filter(|field| !fields.contains(field));
        let names = (new_fields.map(|(name, _)| format!("the tag {name:.40}")))
            .chain((all.pictures.len() > picture_count).then(|| "a picture".into()))
            .chain(all.lost.iter().filter(|name| !lost.contains(name)).cloned());
        names.for_each(|name| self.metadata.lose(name));
    }

    pub fn into_losses(self) -> Vec<String> {
        self.metadata.lost
    }

    fn tags(&self) -> Tags {
        Tags::of(&self.metadata, &self.in_chunks, self.changes)
    }

    fn flac_blocks(&mut self, spec: &Spec) -> Vec<Chunk> {
        let Metadata { fields, pictures, mut lost, .. } = self.tags().into_plain();
        let (mut fields, misnamed): (Vec<_>, Vec<_>) =
            fields.into_iter().partition(|(name, _)| is_valid_name(name));
        lost.extend(misnamed.iter().map(|(name, _)| format!("the tag \"{name:.40}\"")));
        // Without this, FLAC names the speakers by their number. A mask of 0 names none.
        if !spec.has_plain_layout() {
            fields.push((SPEAKERS_FIELD.into(), format!("0x{:04X}", spec.layout.mask())));
        }
        let comments = (!fields.is_empty()).then(|| comment_block(&fields));
        let blocks = comments.into_iter().chain(pictures.into_iter().map(picture_block));
        let (blocks, large): (Vec<_>, Vec<_>) =
            blocks.partition(|block| block.body.len() < FLAC_BLOCK_BYTES);
        lost.extend(large.first().map(|_| "tags too large for FLAC".into()));
        lost.into_iter().for_each(|name| self.metadata.lose(name));
        blocks
    }
}
