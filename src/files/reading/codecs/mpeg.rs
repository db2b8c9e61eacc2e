//! MP3, and the two layers before it.

use super::aac;
use super::codec::Codec;
use super::frame_header::{Coding, FrameHeader};
use super::symphonia::{Symphonia, parameters};
use crate::files::reading::refusal::Refusal;
use crate::files::speakers::Layout;
use crate::files::spec::{Depth, Spec};
use anyhow::Result;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3};

/// The codec for frames like this one.
pub fn open(header: &FrameHeader) -> Result<Box<dyn Codec>> {
    let id = match header.coding {
        Coding::Aac(configuration) => return aac::open(&configuration),
        Coding::Layer(1) => CODEC_ID_MP1,
        Coding::Layer(2) => CODEC_ID_MP2,
        Coding::Layer(_) => CODEC_ID_MP3,
    };
    let spec = Spec::new(header.rate, header.channels, Layout::Unstated, Depth::F32);
    Ok(Box::new(Symphonia::new(&parameters(id, &spec), spec).ok_or(Refusal::Broken("MPEG audio"))?))
}
