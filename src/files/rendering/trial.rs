//! A render that writes nothing, and only measures loudness.

use super::histogram::Histogram;
use super::loudness::LoudnessMeter;
use super::pipeline::Piece;
use super::programme::{Listener, Programme, Progress};
use crate::files::reading::Reader;
use crate::files::writing::{Destination, Quantizer, Rounding};
use anyhow::Result;
use rampdrive_dsp::Settings;

/// The gating blocks of a sound, before the engine and as the files would hold it.
pub struct Loudness {
    pub before: Histogram,
    pub after: Histogram,
}

pub fn try_out(
    programme: &mut Programme,
    destinations: &[&Destination],
    settings: &Settings,
    progress: Progress,
) -> Result<Loudness> {
    let mut engine = programme.engine(settings)?;
    let mut after = LoudnessMeter::new(&programme.new_spec());
    let before = LoudnessMeter::new(&programme.spec);
    let mut trial = Trial { destinations, rounding: engine.rounding(), before };
    let mut track = None;
    programme.pass(&mut engine, &mut trial, progress, |piece| {
        match (piece, &mut track) {
            (Piece::Cue(next), _) => track = next,
            (Piece::Sound(mut samples), Some(Track { quantizer })) => {
                quantizer.iter_mut().for_each(|quantizer| _ = quantizer.quantize(&mut samples));
                after.add(&samples);
            }
            (Piece::Sound(_), None) => {}
        }
        Ok(())
    })?;
    Ok(Loudness { before: trial.before.blocks, after: after.blocks })
}

struct Trial<'a> {
    destinations: &'a [&'a Destination],
    rounding: Rounding,
    before: LoudnessMeter,
}

struct Track {
    /// An integer format clips what passes full scale, which costs loudness.
    quantizer: Option<Quantizer>,
}

impl Listener for Trial<'_> {
    type Cue = Option<Track>;

    fn start(&mut self, track: usize, reader: &mut Reader) -> Result<Self::Cue> {
        let depth = self.destinations[track].depth_for(reader.spec.depth)?;
        Ok(Some(Track { quantizer: Quantizer::new(depth, self.rounding) }))
    }

    fn hear(&mut self, samples: &[f64]) {
        self.before.add(samples);
    }

    fn end(&mut self, _: &mut Reader, _: u64) -> Self::Cue {
        None
    }
}
