//! What the editor knows of the sound: meters, and the recent past for the pictures.

use crate::params::{amplitude, decibels};
use crate::tap::{Feed, SHOWN_SECONDS, Stream};
use ebur128::{EbuR128, Mode};
use egui::Rangef;
use rampdrive_dsp::{Engine, Settings};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub const COLUMNS: usize = 600;
pub const RECENT_FRAMES: usize = 4096;
/// Levels below this read as silence.
pub const FLOOR_DB: f32 = -96.0;
const FALL_DB_PER_SECOND: f32 = 36.0;

/// A reading in dB that rises at once and falls slowly.
#[derive(Clone, Copy)]
pub struct Meter {
    pub now: f32,
    /// The highest since the settings changed or the meters were clicked.
    pub held: f32,
    rest: f32,
}

impl Meter {
    fn resting_at(rest: f32) -> Self {
        Self { now: rest, held: rest, rest }
    }

    fn update(&mut self, reading: f32, fall: f32) {
        self.now = reading.max(self.now - fall).max(self.rest);
        self.held = self.held.max(reading);
    }
}

/// A slice of the waveform: the extremes of all channels.
#[derive(Clone, Copy)]
pub struct Column {
    /// The input after drive.
    pub driven: Rangef,
    pub output: Rangef,
    pub ceiling: f32,
}

impl Column {
    const SILENT: Self = Self {
        driven: Rangef { min: 0.0, max: 0.0 },
        output: Rangef { min: 0.0, max: 0.0 },
        ceiling: 1.0,
    };
}

pub struct Monitor {
    feed: Arc<Feed>,
    /// The host's rate, or the usual one until there is sound.
    pub rate: f64,
    /// In frames. It is worked out here, so that it is right while the host is stopped too.
    pub latency: usize,
    pub input: Meter,
    pub output: Meter,
    pub true_peak: Meter,
    /// How far the driven input goes past the ceiling.
    pub clipped: Meter,
    pub guard: Meter,
    /// The oldest first. The last is still growing.
    pub columns: VecDeque<Column>,
    column_frames: usize,
    /// Input and output, each the mean of its channels.
    pub recent: VecDeque<[f32; 2]>,
    true_peak_meter: Option<EbuR128>,
    settings: Settings,
    time: f64,
}

impl Monitor {
    pub fn new(feed: Arc<Feed>) -> Self {
        // What is in the ring is from before the window last closed.
        feed.stream().as_mut().map(take_all);
        feed.watchers.fetch_add(1, Relaxed);
        let [input, output, true_peak, clipped, guard] =
            [FLOOR_DB, FLOOR_DB, FLOOR_DB, 0.0, 0.0].map(Meter::resting_at);
        Self {
            feed,
            rate: 48_000.0,
            latency: 0,
            input,
            output,
            true_peak,
            clipped,
            guard,
            columns: vec![Column::SILENT; COLUMNS].into(),
            column_frames: 0,
            recent: vec![[0.0; 2]; RECENT_FRAMES].into(),
            true_peak_meter: None,
            settings: Settings::default(),
            time: 0.0,
        }
    }

    /// Takes in what has played since the last frame. `time` is in seconds.
    pub fn update(&mut self, settings: &Settings, time: f64) {
        let timing = (self.rate, self.settings.phase);
        if std::mem::replace(&mut self.settings, *settings) != *settings {
            self.release_holds();
        }
        let taken = self.feed.stream().as_mut().map(|s| (s.rate, s.channels, take_all(s)));
        let mut true_peak = 0.0;
        if let Some((rate, channels, samples)) = taken {
            self.rate = rate;
            self.remember(&samples, channels);
            true_peak = self.measure_true_peak(&samples, channels).unwrap_or(0.0) as f32;
        }
        if self.latency == 0 || timing != (self.rate, settings.phase) {
            self.latency = Engine::new(self.rate, 1, settings).map_or(0, |engine| engine.latency());
        }

        let fall = FALL_DB_PER_SECOND * (time - std::mem::replace(&mut self.time, time)) as f32;
        let input = decibels(self.feed.input_peak.swap(0.0, Relaxed));
        let output = decibels(self.feed.output_peak.swap(0.0, Relaxed));
        let guard = -decibels(1.0 - self.feed.guard_cut.swap(0.0, Relaxed));
        let clipped = input + settings.drive_db - settings.ceiling_db;
        self.input.update(input, fall);
        self.output.update(output, fall);
        self.true_peak.update(decibels(true_peak).max(output), fall);
        self.clipped.update(if settings.bypass { 0.0 } else { clipped }, fall / 2.0);
        self.guard.update(if settings.bypass { 0.0 } else { guard }, fall / 4.0);
    }

    /// Whether a meter is still falling, and so needs another frame.
    pub fn is_moving(&mut self) -> bool {
        self.meters().iter().any(|meter| meter.now > meter.rest)
    }

    pub fn release_holds(&mut self) {
        self.meters().into_iter().for_each(|meter| meter.held = meter.rest);
    }

    fn meters(&mut self) -> [&mut Meter; 5] {
        [&mut self.input, &mut self.output, &mut self.true_peak, &mut self.clipped, &mut self.guard]
    }

    fn remember(&mut self, samples: &[f32], channels: usize) {
        let Settings { drive_db, ceiling_db, bypass, .. } = self.settings;
        let (drive, ceiling) = if bypass {
            (1.0, f32::INFINITY)
        } else {
            (amplitude(drive_db), amplitude(ceiling_db))
        };
        let frames_per_column = (self.rate * SHOWN_SECONDS) as usize / COLUMNS;
        let widen =
            |range: &mut Rangef, x: f32| *range = Rangef::new(range.min.min(x), range.max.max(x));
        for frame in samples.chunks_exact(2 * channels) {
            let (input, output) = frame.split_at(channels);
            self.recent.pop_front();
            self.recent.push_back([input, output].map(|x| x.iter().sum::<f32>() / channels as f32));

            self.column_frames = (self.column_frames + 1) % frames_per_column;
            if self.column_frames == 0 {
                self.columns.pop_front();
                self.columns.push_back(Column::SILENT);
            }
            let column = &mut self.columns[COLUMNS - 1];
            column.ceiling = ceiling;
            input.iter().for_each(|sample| widen(&mut column.driven, sample * drive));
            output.iter().for_each(|&sample| widen(&mut column.output, sample));
        }
    }

    fn measure_true_peak(&mut self, samples: &[f32], channels: usize) -> Option<f64> {
        let shape = (channels as u32, self.rate as u32);
        if self
            .true_peak_meter
            .as_ref()
            .is_none_or(|meter| (meter.channels(), meter.rate()) != shape)
        {
            self.true_peak_meter = EbuR128::new(shape.0, shape.1, Mode::TRUE_PEAK).ok();
        }
        let meter = self.true_peak_meter.as_mut().filter(|_| !samples.is_empty())?;
        let output = samples.chunks_exact(channels).skip(1).step_by(2).flatten();
        meter.add_frames_f32(&output.copied().collect::<Vec<f32>>()).ok()?;
        (0..shape.0).flat_map(|channel| meter.prev_true_peak(channel)).reduce(f64::max)
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.feed.watchers.fetch_sub(1, Relaxed);
    }
}

fn take_all(stream: &mut Stream) -> Vec<f32> {
    stream.samples.read_chunk(stream.samples.slots()).into_iter().flatten().collect()
}
