//! A file's levels, with nothing written.

use super::levels::{LevelMeter, Levels};
use super::programme::{next_piece, warnings_of};
use crate::files::reading::Reader;
use crate::files::spec::Spec;
use anyhow::Result;
use std::path::Path;

pub struct Measurement {
    /// The file, as messages call it.
    pub name: String,
    /// With its true length.
    pub spec: Spec,
    pub levels: Levels,
    pub warnings: Vec<String>,
}

/// `progress` hears the share that is done, if that is known.
pub fn measure(input: &Path, mut progress: impl FnMut(Option<f64>)) -> Result<Measurement> {
    let mut reader = Reader::open(input)?;
    let (mut meter, mut bad_samples) = (LevelMeter::new(&reader.spec), 0);
    while let Some(samples) = next_piece(&mut reader, &mut bad_samples)? {
        meter.add(&samples);
        progress(reader.share_read());
    }
    Ok(Measurement {
        spec: Spec { frames: Some(reader.position()), ..reader.spec },
        levels: meter.finish(),
        warnings: warnings_of(&reader, bad_samples),
        name: reader.name,
    })
}
