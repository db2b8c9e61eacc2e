//! Everyone in a race: the same curve and drive, each with its own way against aliasing.

use crate::adaa::Adaa;
use crate::antiderivatives::{self, Integrable};
use crate::clipper::{Bend, Clipper, PlainClip};
use crate::halfband::{Filter, Halfband};
use crate::instructions::Instructions;
use crate::juce::Juce;
use crate::null::music_null;
use crate::rubato::Rubato;
use crate::signals::{Signal, Stopwatch, take_turns};
use anyhow::Result;
use rampdrive_common::analysis::aliasing::AliasFigure;
use rampdrive_dsp::{Curve, Engine, Front, Guard, Settings};
use std::path::Path;

pub const OURS: &str = "Rampdrive";
pub const ADAA: [&str; 2] = ["first-order ADAA", "second-order ADAA"];
/// +12 dB.
pub const HARD_GAIN: f32 = 3.981_071_7;
/// +24 dB.
pub const TANH_GAIN: f32 = HARD_GAIN * HARD_GAIN;

impl Clipper for Engine {
    fn process(&mut self, block: &mut [&mut [f32]]) {
        Engine::process(self, block);
    }
}

pub fn hard(front: Front, factor: u32) -> Settings {
    let mut settings = Settings::default();
    (settings.curve, settings.drive_db, settings.guard) = (Curve::Hard, 12.0, Guard::Off);
    (settings.front, settings.factor) = (front, factor);
    settings
}

pub struct Score {
    pub family: &'static str,
    pub setting: String,
    /// For the noise, and then for the mixes at each gain.
    pub ns: Vec<f64>,
    pub alias_db: f64,
    pub null_db: f64,
}

pub struct Race {
    instructions: Instructions,
    rate: f64,
    curve: fn(f64) -> f64,
    entries: Vec<(&'static str, String, Box<dyn Clipper>)>,
}

impl Race {
    /// The hard curve at +12 dB, for Rampdrive and ADAA.
    pub fn of_hard(instructions: Instructions, rate: f64) -> Result<Self> {
        let curve = |x: f64| (x * f64::from(HARD_GAIN)).clamp(-1.0, 1.0);
        let mut race = Self { instructions, rate, curve, entries: Vec::new() };
        for (front, factors) in [
            (Front::X2, &[1, 2, 4][..]),
            (Front::X4, &[2, 4, 8]),
            (Front::X8, &[4, 8, 16, 64]),
            (Front::X16, &[8, 16, 32, 64]),
        ] {
            factors.iter().try_for_each(|&factor| race.enter_ours(&hard(front, factor)))?;
        }
        race.enter_adaa(antiderivatives::Hard, HARD_GAIN)?;
        Ok(race)
    }

    /// Adds plain oversamplers to a race of the hard curve. JUCE takes part if its program is given.
    pub fn with_oversamplers(self, juce: Option<&Path>) -> Result<Self> {
        let (clip, rate, mut race) =
            (PlainClip(self.instructions.level(), HARD_GAIN), self.rate, self);
        for (family, filter) in [("halfband IIR", Filter::Iir), ("halfband FIR", Filter::Fir)] {
            for times in [4, 16, 64] {
                race.enter(family, format!("{times}x"), Halfband::new(filter, times, rate, &clip));
            }
        }
        for times in [4, 16, 64] {
            race.enter("rubato FFT", format!("{times}x"), Rubato::new(times, rate, &clip)?);
        }
        for (family, filter) in [("JUCE IIR", "iir"), ("JUCE FIR", "fir")] {
            // JUCE stops at 16x.
            for (program, times) in
                juce.into_iter().flat_map(|program| [(program, 4), (program, 16)])
            {
                race.enter(
                    family,
                    format!("{times}x"),
                    Juce::start(program, filter, times, HARD_GAIN)?,
                );
            }
        }
        Ok(race)
    }

    /// Tanh at +24 dB.
    pub fn of_tanh(instructions: Instructions, rate: f64) -> Result<Self> {
        let curve = |x: f64| (x * f64::from(TANH_GAIN)).tanh();
        let mut race = Self { instructions, rate, curve, entries: Vec::new() };
        for (front, factors) in [
            (Front::X2, &[2, 4][..]),
            (Front::X4, &[2, 3, 4, 6]),
            (Front::X8, &[2, 3, 4, 6, 8]),
            (Front::X16, &[2, 3, 4]),
        ] {
            for &factor in factors {
                let mut settings = hard(front, factor);
                (settings.curve, settings.drive_db) = (Curve::Tanh, 24.0);
                race.enter_ours(&settings)?;
            }
        }
        race.enter_adaa(antiderivatives::Tanh::new(), TANH_GAIN)?;
        Ok(race)
    }

    /// Times everyone on noise, and on `mixes` at each of `gains`, and measures them. Only Rampdrive
    /// and the strongest peer take the mixes, which are long.
    pub fn run(mut self, mixes: &Signal, gains: &[f32]) -> Vec<Score> {
        let noise = Signal::noise();
        let mut watches = vec![vec![Stopwatch::default(); 1 + gains.len()]; self.entries.len()];
        take_turns(|| {
            for ((.., clipper), watches) in self.entries.iter_mut().zip(&mut watches) {
                watches[0].run(clipper.as_mut(), &noise, 1.0);
            }
        });
        if !gains.is_empty() {
            take_turns(|| {
                for ((family, _, clipper), watches) in self.entries.iter_mut().zip(&mut watches) {
                    for (watch, &gain) in watches[1..]
                        .iter_mut()
                        .zip(gains)
                        .filter(|_| [OURS, ADAA[1]].contains(family))
                    {
                        watch.run(clipper.as_mut(), mixes, gain);
                    }
                }
            });
        }
        let mut scores: Vec<Score> = Vec::new();
        for ((family, setting, mut clipper), watches) in self.entries.into_iter().zip(watches) {
            let figure = AliasFigure::measure(self.rate, |signal| {
                _ = clipper.time(&mut signal.to_vec(), signal)
            });
            scores.push(Score {
                family,
                setting,
                ns: watches.iter().map(Stopwatch::ns).collect(),
                alias_db: figure.mean_db(),
                null_db: music_null(clipper.as_mut(), mixes, self.curve),
            });
        }
        scores
    }

    fn enter(&mut self, family: &'static str, setting: String, clipper: impl Clipper + 'static) {
        self.entries.push((family, setting, Box::new(clipper)));
    }

    fn enter_ours(&mut self, settings: &Settings) -> Result<()> {
        let setting = format!("{}x{}", settings.front.times(), settings.factor);
        self.enter(OURS, setting, self.instructions.engine(self.rate, settings)?);
        Ok(())
    }

    fn enter_adaa(&mut self, curve: impl Integrable + 'static, gain: f32) -> Result<()> {
        let level = self.instructions.level();
        self.enter_behind_cascades(ADAA[0], &Adaa::<_, 1>::new(level, curve.clone(), gain))?;
        self.enter_behind_cascades(ADAA[1], &Adaa::<_, 2>::new(level, curve, gain))
    }

    /// Behind both of the fastest cascades, since which one wins depends on the ratio.
    fn enter_behind_cascades(
        &mut self,
        family: &'static str,
        bend: &(impl Bend + Clone + 'static),
    ) -> Result<()> {
        for times in [2, 4, 8] {
            self.enter(
                family,
                format!("{times}x halfband"),
                Halfband::new(Filter::Iir, times, self.rate, bend),
            );
            self.enter(family, format!("{times}x rubato"), Rubato::new(times, self.rate, bend)?);
        }
        Ok(())
    }
}
