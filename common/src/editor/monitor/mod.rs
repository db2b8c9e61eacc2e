//! What the editor knows of the sound: meters, and the recent past for the pictures.

pub mod history;
pub mod loudness;
pub mod meter;
pub mod sound;

use crate::params::{decibels, table::latency_case};
use crate::tap::Feed;
use atomic_float::AtomicF32;
use history::History;
use loudness::Loudness;
use meter::Meter;
use rampdrive_dsp::{Settings, Timing};
use sound::Sound;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub const RECENT_FRAMES: usize = 4096;
/// How long a change takes to go through the host, the glide and the latency.
const SETTLING_SECONDS: f64 = 0.3;
/// With nothing from the audio thread for this long, the host has stopped.
const PAUSE_SECONDS: f64 = 0.6;

pub struct Monitor {
    feed: Arc<Feed>,
    /// The host's rate and channels, or the usual ones until it has started.
    pub rate: f64,
    pub channels: usize,
    /// In frames. It is worked out here, so that it is right while the host is stopped too.
    pub latency: usize,
    pub input: Meter,
    pub output: Meter,
    pub true_peak: Meter,
    /// What the curves take off the peaks, in all and band by band.
    pub clipped: Meter,
    pub bands: [Meter; 4],
    pub guard: Meter,
    /// Whether the meters may still be showing the sound of earlier settings.
    pub is_settling: bool,
    pub loudness: Loudness,
    pub history: History,
    /// Input and output, each the mean of its channels.
    pub recent: VecDeque<[f32; 2]>,
    settings: Settings,
    /// In seconds.
    time: f64,
    last_change: f64,
    last_sound: f64,
}

impl Monitor {
    pub fn new(feed: Arc<Feed>, settings: Settings) -> Self {
        // What is in the ring is from before the window last closed.
        feed.stream().as_mut().map(Sound::take);
        feed.has_gap.store(false, Relaxed);
        feed.watchers.fetch_add(1, Relaxed);
        Self {
            feed,
            rate: 48_000.0,
            channels: 2,
            latency: 0,
            input: Meter::LEVEL,
            output: Meter::LEVEL,
            true_peak: Meter::LEVEL,
            clipped: Meter::CLIPPING,
            bands: [Meter::CLIPPING; 4],
            guard: Meter::GUARD,
            is_settling: false,
            loudness: Loudness::default(),
            history: History::default(),
            recent: vec![[0.0; 2]; RECENT_FRAMES].into(),
            settings,
            time: 0.0,
            last_change: f64::MIN,
            last_sound: 0.0,
        }
    }

    /// Takes in what has played since the last frame, and returns it. `time` is in seconds.
    pub fn update(&mut self, settings: &Settings, time: f64) -> Option<Sound> {
        let timing = (self.rate, latency_case(&self.settings));
        if std::mem::replace(&mut self.settings, *settings) != *settings {
            self.last_change = time;
        }
        // A peak from under the old Ceiling must not be held against the new one.
        let is_settling = self.time < self.last_change + SETTLING_SECONDS;
        if std::mem::replace(&mut self.is_settling, is_settling) || is_settling {
            self.release_holds();
        }

        let ends_in_gap = self.feed.has_gap.load(Relaxed);
        let sound = self.feed.stream().as_mut().map(Sound::take);
        sound.iter().for_each(|sound| (self.rate, self.channels) = (sound.rate, sound.channels));
        if self.latency == 0 || timing != (self.rate, latency_case(settings)) {
            self.latency = Timing::new(self.rate).map_or(0, |timing| timing.latency(settings));
        }
        let sound = sound.filter(|sound| sound.frames() > 0);
        let true_peak = sound.as_ref().and_then(|sound| self.remember(sound, time));
        if ends_in_gap {
            self.feed.has_gap.store(false, Relaxed);
            self.loudness.mark_gap();
        }
        if time > self.last_sound + PAUSE_SECONDS {
            self.loudness.pause();
        }
        let seconds = time - std::mem::replace(&mut self.time, time);
        self.move_meters(true_peak.unwrap_or(0.0), seconds as f32);

        // Last, since what has just come may be the end of the sound before.
        if self.feed.is_new_sound.swap(false, Relaxed) {
            self.release_holds();
            self.loudness = Loudness::default();
        }
        sound
    }

    /// Whether something will change without new sound, and so needs another frame.
    pub fn is_moving(&mut self) -> bool {
        self.is_settling
            || self.loudness.is_live()
            || !self.meters().all(|meter| meter.is_at_rest())
    }

    pub fn release_holds(&mut self) {
        self.meters().for_each(Meter::release);
    }

    fn meters(&mut self) -> impl Iterator<Item = &mut Meter> {
        let Self { input, output, true_peak, clipped, guard, bands, .. } = self;
        [input, output, true_peak, clipped, guard].into_iter().chain(bands)
    }

    /// Returns the true peak.
    fn remember(&mut self, sound: &Sound, time: f64) -> Option<f32> {
        self.last_sound = time;
        self.history.add(sound, &self.settings, self.latency);
        let [input, output] = [&sound.input, &sound.output].map(|samples| {
            samples
                .chunks(sound.channels)
                .map(|frame| frame.iter().sum::<f32>() / frame.len() as f32)
        });
        self.recent.extend(input.zip(output).map(<[f32; 2]>::from));
        self.recent.drain(..self.recent.len() - RECENT_FRAMES);
        self.loudness.add(sound)
    }

    fn move_meters(&mut self, true_peak: f32, seconds: f32) {
        let (peaks, is_heard) = (&self.feed.peaks, f32::from(!self.settings.bypass));
        let take = |peak: &AtomicF32| peak.swap(0.0, Relaxed);
        let output = take(&peaks.output);
        self.input.update(decibels(take(&peaks.input)), seconds);
        self.output.update(decibels(output), seconds);
        self.true_peak.update(decibels(true_peak.max(output)), seconds);
        self.clipped.update(is_heard * take(&peaks.clipped_db), seconds);
        self.guard.update(is_heard * -decibels(1.0 - take(&peaks.guard_cut)), seconds);
        for (meter, peak) in self.bands.iter_mut().zip(&peaks.bands_db) {
            meter.update(is_heard * take(peak), seconds);
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.feed.watchers.fetch_sub(1, Relaxed);
    }
}
