//! Reading, each stage and writing, on threads of their own with a few blocks between them.

use anyhow::{Result, anyhow};
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, ScopedJoinHandle};

/// About how much sound is handed on at once.
pub const PIECE_SAMPLES: usize = 1 << 14;
/// Longer queues are no faster, and take their memory at whatever moment a thread falls behind.
const QUEUED_PIECES: usize = 2;

pub enum Piece<C> {
    /// Whole frames, interleaved.
    Sound(Vec<f64>),
    /// Anything else. It comes out of a stage at the same moment of the sound as it went in. One at
    /// the very end comes after whatever the stage adds there.
    Cue(C),
}

/// Takes the sound that a stage has ready.
pub type Outlet<'a> = &'a mut dyn FnMut(Vec<f64>) -> Result<()>;

/// A process whose result is in time with its input, however late it is handed over.
pub trait Stage: Send {
    fn process(&mut self, samples: Vec<f64>, outlet: Outlet) -> Result<()>;

    /// Hands over the rest, once the input has ended.
    fn finish(&mut self, outlet: Outlet) -> Result<()>;

    /// How many samples of the result stand for so many of the input.
    fn length_of(&self, samples: u64) -> u64 {
        samples
    }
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
    feed: impl FnOnce(&Inlet<C>) -> Result<()>,
    stages: Vec<&mut dyn Stage>,
    take: impl FnMut(Piece<C>) -> Result<()> + Send,
) -> Result<()> {
    thread::scope(|scope| {
        let (sender, mut receiver) = sync_channel(QUEUED_PIECES);
        let (inlet, mut threads) = (Inlet(sender), Vec::new());
        for stage in stages {
            let (sender, next) = sync_channel(QUEUED_PIECES);
            let input = std::mem::replace(&mut receiver, next);
            threads.push(scope.spawn(move || process(stage, input, Inlet(sender))));
        }
        threads.push(scope.spawn(|| receiver.into_iter().try_for_each(take)));
        let fed = feed(&inlet);
        drop(inlet);
        // A stage that fails stops those before it, so the last one's error is the cause.
        threads.into_iter().map(join).fold(fed, |earlier, later| later.and(earlier))
    })
}

fn join(stage: ScopedJoinHandle<Result<()>>) -> Result<()> {
    stage.join().unwrap_or_else(|_| Err(anyhow!("the render stopped on an internal fault")))
}

fn process<C>(stage: &mut dyn Stage, input: Receiver<Piece<C>>, output: Inlet<C>) -> Result<()> {
    let (mut samples_in, mut relay) =
        (0, Relay { output, samples_out: 0, waiting: VecDeque::new() });
    let mut ends_in_cue = false;
    for piece in input {
        match piece {
            Piece::Cue(cue) => {
                relay.waiting.push_back((stage.length_of(samples_in), cue));
                ends_in_cue = true;
            }
            Piece::Sound(samples) if samples.is_empty() => {}
            Piece::Sound(samples) => {
                (samples_in, ends_in_cue) = (samples_in + samples.len() as u64, false);
                stage.process(samples, &mut |ready| relay.send(ready))?;
            }
        }
    }
    let last = relay.waiting.pop_back_if(|_| ends_in_cue);
    stage.finish(&mut |ready| relay.send(ready))?;
    let mut cues = relay.waiting.into_iter().chain(last);
    cues.try_for_each(|(_, cue)| relay.output.send(Piece::Cue(cue)))
}

/// Puts the cues back into a stage's result.
struct Relay<C> {
    output: Inlet<C>,
    samples_out: u64,
    /// Each with the number of samples that go before it.
    waiting: VecDeque<(u64, C)>,
}

impl<C> Relay<C> {
    fn send(&mut self, mut ready: Vec<f64>) -> Result<()> {
        let end = self.samples_out + ready.len() as u64;
        while let Some((place, cue)) = self.waiting.pop_front_if(|(place, _)| *place <= end) {
            let after = ready.split_off((place - self.samples_out) as usize);
            self.output.send(Piece::Sound(std::mem::replace(&mut ready, after)))?;
            self.output.send(Piece::Cue(cue))?;
            self.samples_out = place;
        }
        self.samples_out = end;
        self.output.send(Piece::Sound(ready))
    }
}
