//! What the editor knows of the sound: meters, and the past for the pictures.

pub mod history;
pub mod loudness;
pub mod meter;
pub mod sound;
pub mod steps;
pub mod timeline;
mod true_peak;

use crate::params::decibels;
use crate::tap::{Feed, sides_of};
use atomic_float::AtomicF32;
use history::History;
use loudness::Loudness;
use meter::{Levels, Meter};
use rampdrive_dsp::{Settings, Timing};
use sound::{Delay, Sound};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use steps::{Played, StepCutter};
use true_peak::TruePeakMeter;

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
    pub input: Levels,
    pub output: Levels,
    /// What is taken off the peaks: in all, by each band, and by the clip after the bands.
    pub clipped: Meter,
    pub bands: [Meter; 4],
    pub last_clip: Meter,
    pub guard: Meter,
    pub loudness: Loudness,
    pub history: History,
    /// Frames of input and output, each left and right.
    pub recent: VecDeque<[[f32; 2]; 2]>,
    timing: Option<Timing>,
    input_delay: Delay,
    clipped_delay: Delay,
    cutter: Option<StepCutter>,
    /// Of input and output.
    true_peaks: [TruePeakMeter; 2],
    settings: Settings,
    /// In seconds. An edit is a change that was made by hand, in this editor.
    time: f64,
    last_change: f64,
    last_edit: f64,
    last_sound: f64,
}

impl Monitor {
    pub fn new(feed: Arc<Feed>, settings: Settings) -> Self {
        const USUAL_RATE: f64 = 48_000.0;
        // What is in the ring is from before the window last closed.
        feed.stream().as_mut().map(Sound::take);
        feed.has_gap.store(false, Relaxed);
        feed.watchers.fetch_add(1, Relaxed);
        Self {
            feed,
            rate: USUAL_RATE,
            channels: 2,
            latency: 0,
            input: Levels::SILENT,
            output: Levels::SILENT,
            clipped: Meter::CLIPPING,
            bands: [Meter::CLIPPING; 4],
            last_clip: Meter::CLIPPING,
            guard: Meter::GUARD,
            loudness: Loudness::default(),
            history: History::default(),
            recent: vec![[[0.0; 2]; 2]; RECENT_FRAMES].into(),
            timing: Timing::new(USUAL_RATE).ok(),
            input_delay: Delay::default(),
            clipped_delay: Delay::default(),
            cutter: None,
            true_peaks: Default::default(),
            settings,
            time: 0.0,
            last_change: f64::MIN,
            last_edit: f64::MIN,
            last_sound: 0.0,
        }
    }

    /// Takes in what has played since the last frame, and returns its whole steps. `time` is in
    /// seconds.
    pub fn update(&mut self, settings: &Settings, time: f64) -> Vec<Played> {
        if std::mem::replace(&mut self.settings, *settings) != *settings {
            self.last_change = time;
        }
        let ends_in_gap = self.feed.has_gap.load(Relaxed);
        let sound = self.feed.stream().as_mut().map(Sound::take);
        self.follow_format(sound.as_ref());
        let sound = sound.filter(|sound| sound.frames() > 0);
        let (steps, true_peaks) = sound.map(|sound| self.remember(sound, time)).unwrap_or_default();
        if ends_in_gap {
            self.feed.has_gap.store(false, Relaxed);
            self.loudness.has_gap = true;
            self.expect_cut();
        }
        if time > self.last_sound + PAUSE_SECONDS {
            self.loudness.pause();
        }
        self.move_meters(true_peaks, (time - self.time) as f32);
        // Whoever turns a knob wants to read the new peaks. Automation must lose none.
        if self.is_settling_from(self.last_edit) {
            self.release_holds();
        }
        self.time = time;

        // Last, since what has just come may be the end of the sound before.
        if self.feed.is_new_sound.swap(false, Relaxed) {
            self.reset();
        }
        steps
    }

    /// A setting was changed by hand in this frame.
    pub fn mark_edit(&mut self) {
        self.last_edit = self.time;
        self.loudness.mark_edit();
    }

    /// Whether something will change without new sound, and so needs another frame.
    pub fn is_moving(&mut self) -> bool {
        self.is_settling_from(self.last_edit.max(self.last_change))
            || self.loudness.is_live()
            || !self.meters().all(|meter| meter.is_at_rest())
    }

    pub fn release_holds(&mut self) {
        self.meters().for_each(Meter::release);
    }

    pub fn reset(&mut self) {
        self.release_holds();
        self.loudness = Loudness::default();
    }

    /// Whether the meters may still be showing sound from before that time.
    fn is_settling_from(&self, time: f64) -> bool {
        self.time < time + SETTLING_SECONDS
    }

    fn meters(&mut self) -> impl Iterator<Item = &mut Meter> {
        let Self { input, output, clipped, last_clip, guard, bands, .. } = self;
        input.meters().chain(output.meters()).chain([clipped, last_clip, guard]).chain(bands)
    }

    fn follow_format(&mut self, sound: Option<&Sound>) {
        let format = sound.map_or((self.rate, self.channels), |sound| (sound.rate, sound.channels));
        let is_new = format != (self.rate, self.channels);
        if is_new {
            (self.rate, self.channels) = format;
            (self.timing, self.loudness) = (Timing::new(self.rate).ok(), Loudness::default());
        }
        if is_new || self.cutter.is_none() {
            self.cutter = StepCutter::new(self.rate, self.channels);
        }
        let latency = self.latency_with(&self.settings);
        if std::mem::replace(&mut self.latency, latency) != latency || is_new {
            self.expect_cut();
        }
    }

    /// The next sound does not follow on from the last. In the input that shows a latency later.
    fn expect_cut(&mut self) {
        self.true_peaks[0].expect_cut(self.latency);
        self.true_peaks[1].expect_cut(0);
    }

    fn latency_with(&self, settings: &Settings) -> usize {
        self.timing.as_ref().map_or(0, |timing| timing.latency(settings))
    }

    /// Returns the whole steps, and the true peaks of input and output by side.
    fn remember(&mut self, mut sound: Sound, time: f64) -> (Vec<Played>, [[f32; 2]; 2]) {
        // Clipping is measured at the curves, which come after the delays of Mask and the crossover.
        let mut from_the_curves = self.settings;
        (from_the_curves.mask, from_the_curves.bands) = (false, 1);
        let lead = self.latency_with(&from_the_curves);
        self.clipped_delay.apply(&mut sound.clipped_db, lead);
        self.input_delay.apply(&mut sound.input, self.latency * sound.channels);
        if self.settings.bypass {
            sound.clipped_db.fill(0.0);
        }

        self.last_sound = time;
        self.history.add(&sound, &self.settings);
        let [input, output] = [&sound.input, &sound.output]
            .map(|samples| samples.chunks_exact(sound.channels).map(fold_to_stereo));
        self.recent.extend(input.zip(output).map(<[[f32; 2]; 2]>::from));
        self.recent.drain(..self.recent.len() - RECENT_FRAMES);

        let steps = self.cutter.as_mut().map(|cutter| cutter.add(&sound)).unwrap_or_default();
        let peaks = [(0, &sound.input), (1, &sound.output)]
            .map(|(index, samples)| self.true_peaks[index].add(samples, sound.channels));
        self.loudness.add(&steps, peaks.map(|[left, right]| left.max(right)));
        (steps, peaks)
    }

    fn move_meters(&mut self, true_peaks: [[f32; 2]; 2], seconds: f32) {
        // A peak from under the old Ceiling must not be held against the new one.
        let has_ceiling = !self.settings.bypass && !self.is_settling_from(self.last_change);
        let ceiling_db = if has_ceiling { self.settings.ceiling_db } else { f32::MAX };
        let (peaks, is_heard) = (&self.feed.peaks, f32::from(!self.settings.bypass));
        let take = |peak: &AtomicF32| peak.swap(0.0, Relaxed);
        for (levels, samples, true_peaks, limit) in [
            (&mut self.input, &peaks.input, true_peaks[0], 0.0),
            (&mut self.output, &peaks.output, true_peaks[1], ceiling_db),
        ] {
            for side in 0..2 {
                let sample = take(&samples[side]);
                let true_peak = sample.max(true_peaks[side]);
                levels.sample[side].update_with_limit(decibels(sample), seconds, limit);
                levels.true_peak[side].update_with_limit(decibels(true_peak), seconds, limit);
            }
        }
        self.guard.update(is_heard * -decibels(1.0 - take(&peaks.guard_cut)), seconds);
        let clips = [(&mut self.clipped, &peaks.clipped_db), (&mut self.last_clip, &peaks.last_db)];
        for (meter, peak) in self.bands.iter_mut().zip(&peaks.bands_db).chain(clips) {
            meter.update(is_heard * take(peak), seconds);
        }
    }
}

fn fold_to_stereo(frame: &[f32]) -> [f32; 2] {
    if let &[left, right] = frame {
        return [left, right];
    }
    [0, 1].map(|side| {
        let is_there = |&(channel, _): &(usize, &f32)| sides_of(channel, frame.len())[side];
        frame.iter().enumerate().filter(is_there).map(|(_, sample)| sample).sum()
    })
}

impl Drop for Monitor {
    fn drop(&mut self) {
        self.feed.watchers.fetch_sub(1, Relaxed);
    }
}
