//! What a container gives: streams, their packets, and the gaps between them.

use super::codecs::Codec;
use super::format::Notes;
use anyhow::Result;

pub enum Piece {
    /// Comes first, and again where another stream is joined on.
    Stream(Stream),
    Packet(Packet),
    /// The same stream goes on with so many channels.
    Channels(usize),
    /// So many frames are missing.
    Gap(u64),
}

pub struct Stream {
    pub codec: Box<dyn Codec>,
    /// The frames that the encoder put before the sound.
    pub delay: u64,
}

pub struct Packet {
    pub data: Vec<u8>,
    /// How many frames it should make, or 0 if the container does not say.
    pub frames: u64,
    /// How many of the last of them the encoder put after the sound.
    pub padding: u64,
    /// Where the container knows the sound's end instead: how far from this packet's start it is.
    pub most_frames: Option<u64>,
    /// Only a film's packets have one, since only there can sound be missing from a whole file.
    pub stamp: Option<Stamp>,
}

impl Packet {
    /// One that follows straight on the one before.
    pub fn new(data: Vec<u8>, frames: u64, padding: u64) -> Self {
        Self { data, frames, padding, most_frames: None, stamp: None }
    }
}

/// Where a packet starts.
#[derive(Clone, Copy)]
pub struct Stamp {
    /// Counted from the first packet's start.
    pub frame: u64,
    /// Whether the codec hands over its frames just where the stamps put them.
    pub is_exact: bool,
}

pub trait Demuxer: Send {
    fn next(&mut self, notes: &mut Notes) -> Result<Option<Piece>>;

    /// Moves to `frame` or anywhere before it, and returns where the next piece starts.
    fn seek(&mut self, frame: u64) -> Result<i64>;
}

pub enum Length {
    Unknown,
    /// It can differ from this by `slack` in a whole file.
    Stated {
        frames: u64,
        slack: u64,
    },
    /// Only going through the packets can tell, and with it whether mono turns into stereo.
    ToBeCounted,
}

pub struct Packets {
    pub demuxer: Box<dyn Demuxer>,
    pub length: Length,
}
