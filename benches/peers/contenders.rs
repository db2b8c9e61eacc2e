//! Everyone in the race: the same hard clipper at +12 dB, each with its own oversampling.

use crate::halfband::{Filter, Halfband};
use crate::juce::Juce;
use crate::rubato::Rubato;
use anyhow::Result;
use rampdrive::internals::aliasing::AliasFigure;
use rampdrive::internals::speed::{BLOCK_FRAMES, StereoRun};
use rampdrive_dsp::{Curve, Engine, Front, Guard, Settings};
use std::path::Path;
use std::time::{Duration, Instant};

/// +12 dB.
pub const GAIN: f32 = 3.981_071_7;
/// Long enough to outlast a busy spell on a shared machine.
const CONTEST: Duration = Duration::from_secs(30);

/// Everyone takes turns and keeps their best, so that a busy moment favours nobody.
pub fn take_turns(mut round: impl FnMut()) {
    let start = Instant::now();
    while start.elapsed() < CONTEST {
        round();
    }
}

pub trait Clipper {
    fn process(&mut self, block: &mut [&mut [f32]]);

    /// Nanoseconds per stereo frame.
    fn time(&mut self, run: &mut StereoRun) -> f64 {
        run.time(BLOCK_FRAMES, |block| self.process(block))
    }
}

impl Clipper for Engine {
    fn process(&mut self, block: &mut [&mut [f32]]) {
        Engine::process(self, block);
    }
}

impl Clipper for Halfband {
    fn process(&mut self, block: &mut [&mut [f32]]) {
        Halfband::process(self, block, GAIN);
    }
}

pub struct Score {
    pub family: &'static str,
    pub setting: String,
    pub ns: f64,
    pub alias_db: f64,
}

pub fn hard(front: Front, factor: u32) -> Settings {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 12.0, Guard::Off);
    (settings.front, settings.factor) = (front, factor);
    settings
}

/// Times and measures everyone at `rate`. JUCE takes part if its program is given.
pub fn race(rate: f64, juce: Option<&Path>) -> Result<Vec<Score>> {
    let mut entries: Vec<(Score, Box<dyn Clipper>)> = Vec::new();
    let mut enter = |family: &'static str, setting: String, clipper: Box<dyn Clipper>| {
        entries.push((Score { family, setting, ns: f64::MAX, alias_db: 0.0 }, clipper));
    };
    for front in [Front::X2, Front::X4, Front::X8, Front::X16] {
        for factor in [front.times() / 2, front.times(), front.times() * 2] {
            let engine = Engine::new(rate, 2, &hard(front, factor))?;
            enter("Rampdrive", format!("{}x{factor}", front.times()), Box::new(engine));
        }
    }
    for times in [4, 16, 64] {
        let setting = || format!("{times}x");
        enter("halfband IIR", setting(), Box::new(Halfband::new(Filter::Iir, times, rate)));
        enter("halfband FIR", setting(), Box::new(Halfband::new(Filter::Fir, times, rate)));
        enter("rubato FFT", setting(), Box::new(Rubato::new(times, rate)?));
        // JUCE stops at 16x.
        if let Some(program) = juce.filter(|_| times <= 16) {
            enter("JUCE IIR", setting(), Box::new(Juce::start(program, "iir", times)?));
            enter("JUCE FIR", setting(), Box::new(Juce::start(program, "fir", times)?));
        }
    }

    let mut run = StereoRun::of_noise(1.0);
    take_turns(|| {
        for (score, clipper) in &mut entries {
            score.ns = score.ns.min(clipper.time(&mut run));
        }
    });
    let finish = |(score, mut clipper): (Score, Box<dyn Clipper>)| {
        let figure = AliasFigure::measure(rate, |signal| {
            signal
                .chunks_mut(BLOCK_FRAMES)
                .for_each(|left| clipper.process(&mut [&mut left.to_vec(), left]));
        });
        Score { alias_db: figure.mean_db(), ..score }
    };
    let mut scores: Vec<Score> = entries.into_iter().map(finish).collect();
    scores.sort_by_key(|score| (score.family != "Rampdrive", score.family));
    Ok(scores)
}
