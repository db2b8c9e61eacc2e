//! One device, and the stream that runs on it.

use super::bridge::Inlet;
use super::devices::{self, Direction};
use super::driver::Driver;
use super::output::Output;
use super::priority;
use super::vitals::Vitals;
use anyhow::{Context, Result, bail};
use cpal::traits::DeviceTrait;
use cpal::{BufferSize, Sample, SampleFormat, Stream, StreamConfig};
use cpal::{SupportedBufferSize, SupportedStreamConfig};
use std::sync::Arc;
use std::time::Instant;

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

/// A device, with the format to open it in.
pub struct Port {
    /// What messages call it.
    pub name: String,
    pub config: StreamConfig,
    pub vitals: Arc<Vitals>,
    /// What the user calls it.
    chosen: String,
    device: cpal::Device,
    format: SampleFormat,
    driver: Driver,
    direction: Direction,
}

impl Port {
    /// Takes the first of `rates` that the device has, and the nearest buffer size.
    pub fn find(
        direction: Direction,
        chosen: &str,
        rates: &[Option<u32>],
        buffer: u32,
    ) -> Result<Self> {
        let name = format!("the audio {} {chosen:?}", direction.noun());
        let find = || -> Result<(cpal::Device, Driver, SupportedStreamConfig)> {
            let device = direction.find(chosen)?;
            let configs = rates.iter().map(|&rate| direction.choose_config(&device, rate));
            let config = configs.reduce(Result::or).context("no rate to try")??;
            Ok((device.clone(), Driver::of(&device.id()?), config))
        };
        let (device, driver, supported) = find().with_context(|| format!("cannot open {name}"))?;
        let buffer_size = match *supported.buffer_size() {
            // WASAPI names only its period, and yet takes any size.
            _ if driver == Driver::Wasapi => BufferSize::Fixed(buffer.max(1)),
            SupportedBufferSize::Range { min, max } => BufferSize::Fixed(buffer.max(min).min(max)),
            SupportedBufferSize::Unknown => BufferSize::Default,
        };
        let config = StreamConfig { buffer_size, ..supported.config() };
        let vitals = Arc::new(Vitals::new(&config));
        Ok(Self {
            name,
            chosen: chosen.into(),
            device,
            config,
            vitals,
            format: supported.sample_format(),
            driver,
            direction,
        })
    }

    pub fn play(&self, mut output: Output) -> Result<Stream> {
        let (vitals, on_error) = (self.vitals.clone(), self.vitals.clone().on_error());
        self.start(|| {
            with_sample_type!(self.format, T => {
                let on_data = move |samples: &mut [T], _: &_| {
                    vitals.on_callback(samples.len());
                    output.fill(samples);
                };
                Ok(self.device.build_output_stream(self.config, on_data, on_error, None)?)
            })
        })
    }

    pub fn capture(&self, mut inlet: Inlet, is_mono: bool, clock: Instant) -> Result<Stream> {
        let (vitals, on_error) = (self.vitals.clone(), self.vitals.clone().on_error());
        let channels = usize::from(self.config.channels);
        let sides = [0, usize::from(channels > 1 && !is_mono)];
        self.start(|| with_sample_type!(self.format, T => {
            let on_data = move |samples: &[T], _: &_| {
                vitals.on_callback(samples.len());
                let to_stereo = |frame: &[T]| sides.map(|side| frame[side].to_sample::<f32>());
                inlet.push(samples.chunks_exact(channels).map(to_stereo), clock.elapsed().as_secs_f64());
            };
            Ok(self.device.build_input_stream(self.config, on_data, on_error, None)?)
        }))
    }

    /// Whether its stream runs on, but no longer on the device that the user means.
    pub fn is_displaced(&self) -> bool {
        devices::is_displaced(self.direction, &self.chosen, &self.device)
    }

    /// The least lag since the last call, if that can tell of a dropout.
    pub fn take_least_lag(&self) -> f64 {
        if self.driver.hides_dropouts(self.direction) { self.vitals.take_least_lag() } else { 0.0 }
    }

    fn start(&self, build: impl FnOnce() -> Result<Stream>) -> Result<Stream> {
        let stream =
            if self.driver.can_spin() { build() } else { priority::for_new_threads(build) };
        stream.with_context(|| format!("cannot open {}", self.name))
    }
}
