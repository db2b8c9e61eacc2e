//! The open audio streams, and how they are doing.

use super::bridge::bridge;
use super::deck::SharedDeck;
use super::devices::{Direction, Setup};
use super::dropouts::{DropoutFinder, Reading};
use super::feeder::Feeder;
use super::output::{Counters, Output, Source};
use super::port::Port;
use anyhow::{Context, Result, ensure};
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, Stream};
use rampdrive_common::params::SharedSettings;
use rampdrive_common::tap::{Feed, TappedEngine};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// The rings are sized for no more than this, whatever a settings file says.
const LARGEST_BUFFER: u32 = 1 << 13;
/// Asking a sound server for its devices takes a little time from the thread that carries the sound.
const ROLL_CALL_INTERVAL: Duration = Duration::from_millis(250);

/// What stays the same while streams come and go.
#[derive(Clone)]
pub struct Rig {
    pub deck: SharedDeck,
    pub settings: SharedSettings,
    pub feed: Arc<Feed>,
}

pub struct Audio {
    /// The output, and then the input if there is one.
    streams: Vec<(Stream, Port)>,
    counters: Arc<Counters>,
    finder: DropoutFinder,
    last_roll_call: Instant,
    pub rate: u32,
}

impl Audio {
    /// Plays the live input if `is_live`, and else the deck. Only then is the input opened.
    pub fn open(rig: &Rig, setup: &Setup, is_live: bool) -> Result<Self> {
        let (clock, counters) = (Instant::now(), Arc::<Counters>::default());
        let wanted = setup.buffer.min(LARGEST_BUFFER);
        let output = Port::find(Direction::Output, &setup.output, &[setup.rate], wanted)?;
        let (rate, channels) = (output.config.sample_rate, output.config.channels.into());
        let buffer = match output.config.buffer_size {
            BufferSize::Fixed(frames) => frames.min(LARGEST_BUFFER),
            BufferSize::Default => wanted,
        };
        let engine = TappedEngine::new(rate.into(), 2, &rig.settings.load(), &rig.feed)?;

        let mut streams = Vec::new();
        let source = if is_live {
            // On macOS a stream sets its device's rate for every program. So there a microphone
            // keeps its own, unless it is part of the output's device, which has only one.
            let keeps_own_rate = cfg!(target_os = "macos") && !is_one_device(setup);
            let rates = if keeps_own_rate { &[None][..] } else { &[Some(rate), None] };
            let input = Port::find(Direction::Input, &setup.input, rates, buffer)?;
            let (inlet, outlet) = bridge(input.config.sample_rate, rate, buffer)?;
            streams.push((input.capture(inlet, setup.mono_input, clock)?, input));
            rig.feed.start_afresh();
            Source::Live(Box::new(outlet))
        } else {
            Source::Deck(Feeder::start(rig.deck.clone(), rate, buffer as usize)?)
        };
        let Rig { settings, feed, .. } = rig.clone();
        let callback = Output {
            source,
            engine,
            feed,
            points: settings.points.start_following(),
            settings,
            counters: counters.clone(),
            channels,
            rate,
            clock,
        };
        streams.insert(0, (output.play(callback)?, output));

        for (stream, port) in &streams {
            stream.play().with_context(|| format!("cannot start {}", port.name))?;
            port.vitals.on_start();
        }
        let finder = DropoutFinder::new(f64::from(buffer) / f64::from(rate));
        Ok(Self { streams, counters, finder, last_roll_call: clock, rate })
    }

    /// Returns the new dropouts, or fails if the streams must be opened again. To be called every
    /// [`INTERVAL`](super::dropouts::INTERVAL).
    pub fn check(&mut self) -> Result<u64> {
        let mut is_reported = self.counters.dropouts.swap(0, Relaxed) > 0;
        let mut least_lags = [f64::INFINITY; 2];
        let is_roll_call = self.last_roll_call.elapsed() > ROLL_CALL_INTERVAL;
        if is_roll_call {
            self.last_roll_call = Instant::now();
        }
        for ((_, port), least_lag) in self.streams.iter().zip(&mut least_lags) {
            let Port { name, vitals, .. } = port;
            let is_lost = vitals.is_lost() || (is_roll_call && port.is_displaced());
            ensure!(!is_lost, "lost {name}: the device or its sound server has gone away");
            is_reported |= vitals.take_xrun();
            *least_lag = port.take_least_lag();
        }
        Ok(self.finder.take(Reading { least_lags, is_reported }))
    }

    pub fn is_under_way(&self) -> bool {
        self.streams.iter().all(|(_, port)| port.vitals.is_under_way())
    }

    /// The share of real time that processing takes.
    pub fn load(&self) -> f32 {
        self.counters.load.load(Relaxed)
    }
}

fn is_one_device(setup: &Setup) -> bool {
    let id = |direction: Direction, name: &str| direction.find(name).ok()?.id().ok();
    let input = id(Direction::Input, &setup.input);
    input.is_some() && input == id(Direction::Output, &setup.output)
}
