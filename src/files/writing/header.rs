//! What comes before the samples in a file made of chunks.

/// The carried chunks go between its two parts. Its length never depends on the sizes in it.
pub struct Header {
    pub start: Vec<u8>,
    /// The start of the sound's own chunk.
    pub sound: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Sizes {
    /// `None` in a pipe, if it is not known beforehand.
    pub sound_bytes: Option<u64>,
    /// Of the carried chunks, before the sound and after it.
    pub other_bytes: u64,
}
