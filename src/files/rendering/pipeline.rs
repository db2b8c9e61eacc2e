//! Reading, the engine and writing, each on a thread of its own with a few blocks between them.

use super::file_engine::FileEngine;
use anyhow::{Result, anyhow};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, ScopedJoinHandle};

const QUEUED_PIECES: usize = 4;

pub enum Piece<C> {
    /// Whole frames, interleaved.
    Sound(Vec<f64>),
    /// Anything else. It comes out of the engine between the same two frames as it went in.
    Cue(C),
}

/// The way into the next stage.
pub struct Inlet<C>(SyncSender<Piece<C>>);

impl<C> Inlet<C> {
    pub fn send(&self, piece: Piece<C>) -> Result<()> {
        self.0.send(piece).map_err(|_| anyhow!("the render stopped"))
    }
}

/// `feed` runs on this thread, because it may wait on a pipe and it reports progress.
pub fn run<C: Send>(
    engine: FileEngine,
    feed: impl FnOnce(&Inlet<C>) -> Result<()>,
    take: impl FnMut(Piece<C>) -> Result<()> + Send,
) -> Result<()> {
    let (to_engine, from_feed) = sync_channel(QUEUED_PIECES);
    let (to_taker, from_engine) = sync_channel(QUEUED_PIECES);
    thread::scope(|scope| {
        let processing = scope.spawn(|| process(engine, from_feed, Inlet(to_taker)));
        let taking = scope.spawn(|| from_engine.into_iter().try_for_each(take));
        let inlet = Inlet(to_engine);
        let fed = feed(&inlet);
        drop(inlet);
        // A stage that fails stops those before it, so the last one's error is the cause.
        join(taking).and(join(processing)).and(fed)
    })
}

fn join(stage: ScopedJoinHandle<Result<()>>) -> Result<()> {
    stage.join().unwrap_or_else(|_| Err(anyhow!("the render stopped on an internal fault")))
}

fn process<C>(mut engine: FileEngine, input: Receiver<Piece<C>>, output: Inlet<C>) -> Result<()> {
    let (mut samples_in, mut samples_out) = (0, 0);
    let mut waiting = VecDeque::new();
    // No samples tell the engine that the sound has ended.
    let is_something = |piece: &_| !matches!(piece, Piece::Sound(samples) if samples.is_empty());
    for piece in input.into_iter().filter(is_something).chain([Piece::Sound(Vec::new())]) {
        let mut ready = match piece {
            Piece::Cue(cue) => {
                waiting.push_back((samples_in, cue));
                continue;
            }
            Piece::Sound(samples) => samples,
        };
        samples_in += ready.len() as u64;
        engine.process(&mut ready);
        let end = samples_out + ready.len() as u64;
        while let Some((place, cue)) = waiting.pop_front_if(|(place, _)| *place <= end) {
            let after = ready.split_off((place - samples_out) as usize);
            output.send(Piece::Sound(std::mem::replace(&mut ready, after)))?;
            output.send(Piece::Cue(cue))?;
            samples_out = place;
        }
        output.send(Piece::Sound(ready))?;
        samples_out = end;
    }
    Ok(())
}
