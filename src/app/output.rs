//! The output callback: source, engine, device. It neither allocates nor waits.

use super::bridge::Outlet;
use super::feeder::Feeder;
use atomic_float::AtomicF32;
use cpal::{FromSample, Sample};
use rampdrive_common::params::{SharedSettings, points::HeardPoints};
use rampdrive_common::tap::{Feed, TappedEngine};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const BLOCK_FRAMES: usize = 512;
/// Plus one would wrap around in some integer formats.
const LARGEST_SAMPLE: f32 = 1.0 - f32::EPSILON;

/// What the callbacks report.
#[derive(Default)]
pub struct Counters {
    pub dropouts: AtomicU64,
    /// The share of real time that processing takes, over the last second or so.
    pub load: AtomicF32,
}

pub enum Source {
    Deck(Feeder),
    Live(Box<Outlet>),
}

pub struct Output {
    pub source: Source,
    pub engine: TappedEngine,
    pub feed: Arc<Feed>,
    pub settings: SharedSettings,
    pub points: HeardPoints,
    pub counters: Arc<Counters>,
    pub channels: usize,
    pub rate: u32,
    pub clock: Instant,
}

impl Output {
    /// Fills interleaved `samples`. One channel gets the mean, and any past two get silence.
    pub fn fill<T: Sample + FromSample<f32>>(&mut self, samples: &mut [T]) {
        let (start, frames) = (self.clock.elapsed(), samples.len() / self.channels);
        let has_dropped_out = match &mut self.source {
            Source::Live(outlet) => outlet.begin(frames, start.as_secs_f64()),
            Source::Deck(feeder) => feeder.begin(frames),
        };
        self.counters.dropouts.fetch_add(has_dropped_out.into(), Relaxed);

        self.engine.set(&self.settings.follow(&mut self.points));
        let [mut left, mut right] = [[0.0; BLOCK_FRAMES]; 2];
        for block in samples.chunks_mut(BLOCK_FRAMES * self.channels) {
            let length = block.len() / self.channels;
            if matches!(&self.source, Source::Deck(feeder) if feeder.reaches_new_source(length)) {
                self.feed.start_afresh();
            }
            for (left, right) in left[..length].iter_mut().zip(&mut right) {
                [*left, *right] = match &mut self.source {
                    Source::Live(outlet) => outlet.pull(),
                    Source::Deck(feeder) => feeder.pull(),
                };
            }
            self.engine.process(&mut [&mut left[..length], &mut right[..length]]);

            let convert = |sample: f32| T::from_sample(sample.clamp(-1.0, LARGEST_SAMPLE));
            block.fill(T::EQUILIBRIUM);
            for ((frame, &left), &right) in
                block.chunks_exact_mut(self.channels).zip(&left).zip(&right)
            {
                match frame {
                    [first, second, ..] => [*first, *second] = [left, right].map(convert),
                    mono => mono.fill(convert(0.5 * (left + right))),
                }
            }
        }

        let (busy, period) =
            ((self.clock.elapsed() - start).as_secs_f32(), frames as f32 / self.rate as f32);
        self.counters
            .load
            .store(self.counters.load.load(Relaxed) * (-period).exp() + busy, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::frame::Frame;
    use nice_assert_no_alloc::assert_no_alloc;
    use rampdrive_dsp::Settings;

    /// An output with 6000 frames of `frame` to play, in bypass.
    fn output(channels: usize, frame: Frame) -> Output {
        let mut settings = Settings::default();
        settings.bypass = true;
        let (mut producer, ring) = rtrb::RingBuffer::new(6000);
        while producer.push(frame).is_ok() {}
        Output {
            source: Source::Deck(Feeder::reading(ring)),
            feed: Arc::default(),
            engine: TappedEngine::new(48_000.0, 2, &settings, &Arc::default()).unwrap(),
            settings: SharedSettings::new(&settings),
            points: HeardPoints::default(),
            counters: Arc::default(),
            channels,
            rate: 48_000,
            clock: Instant::now(),
        }
    }

    #[test]
    fn any_size_format_and_channel_count_is_filled() {
        let mut surround = output(3, [0.5, 2.0]);
        let mut samples = vec![7_i16; 3 * 3000];
        for frames in [0, 1, 513, 3000] {
            assert_no_alloc(|| surround.fill(&mut samples[..3 * frames]));
        }
        assert!(samples.chunks(3).all(|frame| frame == [16_384, i16::MAX, 0]));

        let mut samples = [0_u8; 1000];
        output(1, [0.75, 0.25]).fill(&mut samples);
        assert_eq!([samples[0], samples[999]], [128, 192]);
    }

    #[test]
    fn running_dry_is_one_dropout() {
        let mut output = output(2, [0.5; 2]);
        let counts = [(); 4].map(|()| {
            output.fill(&mut [0.0_f32; 2 * 2500]);
            output.counters.dropouts.load(Relaxed)
        });
        assert_eq!(counts, [0, 0, 1, 1]);
        assert!(output.counters.load.load(Relaxed) > 0.0);
    }
}
