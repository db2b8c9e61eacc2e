//! The open audio streams, and whether they are still alive.

use super::bridge::{Inlet, bridge};
use super::deck::SharedDeck;
use super::devices::{Direction, Setup};
use super::feeder;
use super::output::{Counters, Output, Source};
use crate::params::SharedSettings;
use crate::tap::{Feed, TappedEngine};
use anyhow::{Context, Result, bail};
use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{BufferSize, ErrorKind, Sample, SampleFormat, Stream, StreamConfig};
use cpal::{SupportedBufferSize, SupportedStreamConfig};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Some drivers report nothing when a device goes away: the callbacks just stop.
const LONGEST_SILENCE: Duration = Duration::from_secs(4);
/// The rings are sized for no more than this, whatever a settings file says.
const LARGEST_BUFFER: u32 = 1 << 13;

/// Evaluates `$body` with `$sample` as the type that `$format` names.
macro_rules! with_sample_type {
    ($format:expr, $sample:ident => $body:expr) => {
        with_sample_type!(@arms $format, $sample, $body, F32 f32, F64 f64, I8 i8, I16 i16,
            I24 cpal::I24, I32 i32, U8 u8, U16 u16, U24 cpal::U24, U32 u32)
    };
    (@arms $format:expr, $sample:ident, $body:expr, $($variant:ident $type:ty),*) => {
        match $format {
            $(SampleFormat::$variant => {
                type $sample = $type;
                $body
            })*
            other => bail!("its sample format, {other}, is not supported"),
        }
    };
}

/// What stays the same while streams come and go.
#[derive(Clone)]
pub struct Rig {
    pub deck: SharedDeck,
    pub settings: SharedSettings,
    pub feed: Arc<Feed>,
}

pub struct Audio {
    streams: Vec<Watched>,
    counters: Arc<Counters>,
    pub rate: u32,
}

impl Audio {
    /// Plays the live input if `is_live`, and else the deck. Only then is the input opened.
    pub fn open(rig: &Rig, setup: &Setup, is_live: bool) -> Result<Self> {
        let (clock, counters) = (Instant::now(), Arc::<Counters>::default());
        let buffer = setup.buffer.min(LARGEST_BUFFER);
        let output = Port::find(Direction::Output, &setup.output, &[setup.rate], buffer)?;
        let (rate, channels) = (output.config.sample_rate, output.config.channels.into());
        let engine = TappedEngine::new(rate.into(), 2, &rig.settings.load(), &rig.feed)?;

        let mut streams = Vec::new();
        let source = if is_live {
            let input = Port::find(Direction::Input, &setup.input, &[Some(rate), None], buffer)?;
            let (inlet, outlet) = bridge(input.config.sample_rate, rate, buffer)?;
            let capture = |pulse| input.capture(inlet, setup.mono_input, clock, pulse);
            streams.push(input.watch(&counters, capture)?);
            Source::Live(Box::new(outlet))
        } else {
            let ring = feeder::start(rig.deck.clone(), rate, buffer as usize)?;
            Source::Deck { ring, is_starved: false }
        };
        let settings = rig.settings.clone();
        let callback =
            Output { source, engine, settings, counters: counters.clone(), channels, rate, clock };
        streams.push(output.watch(&counters, |pulse| output.play(callback, pulse))?);

        for watched in streams.iter().rev() {
            watched.stream.play().with_context(|| format!("cannot start {}", watched.name))?;
        }
        Ok(Self { streams, counters, rate })
    }

    /// Fails once a device has gone. To be called every second or more often.
    pub fn check(&mut self) -> Result<()> {
        for Watched { name, pulse, last_seen, .. } in self.streams.iter_mut().rev() {
            let callbacks = pulse.callbacks.load(Relaxed);
            if callbacks != last_seen.0 {
                *last_seen = (callbacks, Instant::now());
            }
            if pulse.has_failed.load(Relaxed) || last_seen.1.elapsed() > LONGEST_SILENCE {
                bail!("lost {name}: the device or its sound server has gone away");
            }
        }
        Ok(())
    }

    pub fn describe_health(&self) -> String {
        let (load, dropouts) =
            (self.counters.load.load(Relaxed), self.counters.dropouts.load(Relaxed));
        format!("DSP load {:.1} %, dropouts {dropouts}", 100.0 * load)
    }
}

struct Watched {
    name: String,
    stream: Stream,
    pulse: Arc<Pulse>,
    /// A count of callbacks, and when it was first seen.
    last_seen: (u64, Instant),
}

/// A stream's signs of life.
struct Pulse {
    callbacks: AtomicU64,
    has_failed: AtomicBool,
    counters: Arc<Counters>,
}

impl Pulse {
    fn on_error(self: Arc<Self>) -> impl FnMut(cpal::Error) {
        move |error| match error.kind() {
            ErrorKind::Xrun => _ = self.counters.dropouts.fetch_add(1, Relaxed),
            ErrorKind::DeviceNotAvailable
            | ErrorKind::HostUnavailable
            | ErrorKind::StreamInvalidated => {
                self.has_failed.store(true, Relaxed);
            }
            // Anything else that matters stops the callbacks.
            _ => {}
        }
    }
}

/// A device, with the format to open it in.
struct Port {
    name: String,
    device: cpal::Device,
    config: StreamConfig,
    format: SampleFormat,
}

impl Port {
    /// Takes the first of `rates` that the device has, and the nearest buffer size.
    fn find(
        direction: Direction,
        device: &str,
        rates: &[Option<u32>],
        buffer: u32,
    ) -> Result<Self> {
        let name = format!("the audio {} {device:?}", direction.noun());
        let find = || -> Result<(cpal::Device, SupportedStreamConfig)> {
            let device = direction.find(device)?;
            let configs = rates.iter().map(|&rate| direction.choose_config(&device, rate));
            Ok((device.clone(), configs.reduce(Result::or).context("no rate to try")??))
        };
        let (device, supported) = find().with_context(|| format!("cannot open {name}"))?;
        let buffer_size = match *supported.buffer_size() {
            SupportedBufferSize::Range { min, max } => BufferSize::Fixed(buffer.max(min).min(max)),
            SupportedBufferSize::Unknown => BufferSize::Default,
        };
        let config = StreamConfig { buffer_size, ..supported.config() };
        Ok(Self { name, device, config, format: supported.sample_format() })
    }

    fn watch(
        &self,
        counters: &Arc<Counters>,
        build: impl FnOnce(Arc<Pulse>) -> Result<Stream>,
    ) -> Result<Watched> {
        let pulse = Arc::new(Pulse {
            callbacks: 0.into(),
            has_failed: false.into(),
            counters: counters.clone(),
        });
        let stream = build(pulse.clone()).with_context(|| format!("cannot open {}", self.name))?;
        Ok(Watched { name: self.name.clone(), stream, pulse, last_seen: (0, Instant::now()) })
    }

    fn play(&self, mut output: Output, pulse: Arc<Pulse>) -> Result<Stream> {
        let on_error = pulse.clone().on_error();
        with_sample_type!(self.format, T => {
            let on_data = move |samples: &mut [T], _: &_| {
                pulse.callbacks.fetch_add(1, Relaxed);
                output.fill(samples);
            };
            Ok(self.device.build_output_stream(self.config, on_data, on_error, None)?)
        })
    }

    fn capture(
        &self,
        mut inlet: Inlet,
        is_mono: bool,
        clock: Instant,
        pulse: Arc<Pulse>,
    ) -> Result<Stream> {
        let (on_error, channels) = (pulse.clone().on_error(), usize::from(self.config.channels));
        let sides = [0, usize::from(channels > 1 && !is_mono)];
        with_sample_type!(self.format, T => {
            let on_data = move |samples: &[T], _: &_| {
                pulse.callbacks.fetch_add(1, Relaxed);
                let to_stereo = |frame: &[T]| sides.map(|side| frame[side].to_sample::<f32>());
                inlet.push(samples.chunks_exact(channels).map(to_stereo), clock.elapsed().as_secs_f64());
            };
            Ok(self.device.build_input_stream(self.config, on_data, on_error, None)?)
        })
    }
}
