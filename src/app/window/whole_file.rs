//! The open file from end to end, for the editor to reach a loudness with.

use super::session::Session;
use crate::files::Reader;
use anyhow::Result;
use rampdrive_common::analysis::loudness::Tally;
use rampdrive_common::analysis::reaching::Programme;
use rampdrive_common::analysis::trial::ResultMeter;
use rampdrive_dsp::{Engine, Settings};
use std::path::PathBuf;
use std::sync::Arc;

pub struct WholeFile(PathBuf);

impl WholeFile {
    /// Keeps `known` up to date. There is none while something else is the source, or a pipe,
    /// which cannot be read again.
    pub fn follow(known: &mut Option<Arc<Self>>, session: &Session) {
        let deck = session.rig.deck.lock();
        let is_heard = !session.is_live() && deck.signal().is_none() && deck.has_lasting_file();
        let path = deck.path().filter(|_| is_heard);
        if path != known.as_ref().map(|file| &*file.0) {
            *known = path.map(|path| Arc::new(Self(path.into())));
        }
    }
}

impl Programme for WholeFile {
    fn name(&self) -> String {
        "the whole file".into()
    }

    fn lufs_with(&self, settings: &Settings, go_on: &dyn Fn(f32) -> bool) -> Result<Option<f64>> {
        let mut reader = Reader::open(&self.0)?;
        let (rate, channels) = (reader.spec.rate.into(), reader.spec.channels);
        let (engine, mut tally) = (Engine::new(rate, channels, settings)?, Tally::default());
        let Some(mut meter) = ResultMeter::new(engine, rate, channels) else { return Ok(None) };
        while let Some(block) = reader.next_block()? {
            let powers = meter.add(block.iter().map(|&sample| sample as f32).collect());
            powers.into_iter().for_each(|power| tally.add(power));
            if !go_on(reader.share_read().unwrap_or(0.0) as f32) {
                return Ok(None);
            }
        }
        meter.finish().into_iter().for_each(|power| tally.add(power));
        Ok(tally.integrated_lufs())
    }
}
