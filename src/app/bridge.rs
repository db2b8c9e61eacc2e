//! Carries a live input to an output that has its own clock, rate and buffer size.
//!
//! The output steers a resampler to keep the delay steady. It measures the delay as the frames in
//! the ring plus those captured since the input last delivered, which does not jump when the two
//! callbacks drift past each other.

use super::frame::{Frame, SILENCE};
use super::resampler::{CHUNK_FRAMES, Resampler};
use anyhow::Result;
use atomic_float::AtomicF64;
use rtrb::{Consumer, Producer, RingBuffer};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const RESAMPLER_TAPS: usize = 64;
const RING_FRAMES: usize = 1 << 16;
/// How long an error in the delay takes to shrink by two thirds.
const STEERING_SECONDS: f64 = 2.0;
/// Evens out the callbacks' jitter, which would otherwise wobble the pitch.
const SMOOTHING_SECONDS: f64 = 0.4;
/// Under two cents, and several times what real clocks differ by.
const MOST_HURRY: f64 = 0.001;
/// Callbacks that are large only once, as at the start, are forgotten in about this time.
const FORGETTING_SECONDS: f64 = 10.0;

/// The input's last callback.
#[derive(Default)]
struct Delivery {
    time: AtomicF64,
    frames: AtomicUsize,
}

pub struct Inlet {
    ring: Producer<Frame>,
    delivery: Arc<Delivery>,
}

pub struct Outlet {
    ring: Consumer<Frame>,
    delivery: Arc<Delivery>,
    resampler: Resampler,
    input_rate: f64,
    output_rate: f64,
    /// The chosen buffer size in seconds. A sound server may split it into smaller callbacks, which
    /// then come in bursts, so their size would leave too little margin.
    least_period: f64,
    /// The longest recent callbacks, in seconds.
    input_period: f64,
    output_period: f64,
    /// The smoothed excess of delay, in seconds. `None` while the ring is filling.
    excess: Option<f64>,
}

pub fn bridge(input_rate: u32, output_rate: u32, buffer_frames: u32) -> Result<(Inlet, Outlet)> {
    let (producer, consumer) = RingBuffer::new(RING_FRAMES);
    let delivery = Arc::<Delivery>::default();
    let outlet = Outlet {
        ring: consumer,
        delivery: delivery.clone(),
        resampler: Resampler::new(input_rate, output_rate, RESAMPLER_TAPS)?,
        input_rate: input_rate.into(),
        output_rate: output_rate.into(),
        least_period: f64::from(buffer_frames) / f64::from(output_rate),
        input_period: 0.0,
        output_period: 0.0,
        excess: None,
    };
    Ok((Inlet { ring: producer, delivery }, outlet))
}

impl Inlet {
    /// `time` is in seconds, on the clock that the outlet is given too.
    pub fn push(&mut self, frames: impl ExactSizeIterator<Item = Frame>, time: f64) {
        self.delivery.frames.store(frames.len(), Relaxed);
        // A full ring means that the output has stalled. It counts the dropout when it is back.
        frames.for_each(|frame| _ = self.ring.push(frame));
        self.delivery.time.store(time, Relaxed);
    }
}

impl Outlet {
    /// Prepares for an output callback of `frames`. Returns whether sound was lost.
    pub fn begin(&mut self, frames: usize, time: f64) -> bool {
        let period = frames as f64 / self.output_rate;
        let delivered = self.delivery.frames.load(Relaxed) as f64 / self.input_rate;
        let memory = (-period / FORGETTING_SECONDS).exp();
        self.input_period = delivered.max(self.input_period * memory).max(self.least_period);
        self.output_period = period.max(self.output_period * memory).max(self.least_period);
        let buffer = self.input_period.max(self.output_period);

        let waiting = self.ring.slots() as f64 / self.input_rate;
        let needed = period + CHUNK_FRAMES as f64 / self.output_rate;
        let undelivered = (time - self.delivery.time.load(Relaxed)).clamp(0.0, self.input_period);
        let target = self.input_period + self.output_period + 0.5 * buffer + (needed - period);
        let excess = waiting + undelivered - target;

        let was_running = self.excess.is_some();
        self.excess = match self.excess {
            _ if waiting < needed => None,
            Some(smooth) if smooth < buffer => {
                Some(smooth + (excess - smooth) * (period / SMOOTHING_SECONDS).min(1.0))
            }
            _ if excess < 0.0 => None,
            // At the start, and after a stall, what is too old is dropped.
            _ => {
                let surplus = (excess * self.input_rate) as usize;
                self.ring.read_chunk(surplus).into_iter().for_each(|chunk| chunk.commit_all());
                self.excess = Some(0.0);
                return was_running;
            }
        };
        let hurry = self.excess.unwrap_or(0.0) / STEERING_SECONDS;
        self.resampler.hurry(hurry.clamp(-MOST_HURRY, MOST_HURRY));
        was_running && self.excess.is_none()
    }

    pub fn pull(&mut self) -> Frame {
        let is_running = self.excess.is_some();
        self.resampler
            .pull(|| if is_running { self.ring.pop().unwrap_or(SILENCE) } else { SILENCE })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nice_assert_no_alloc::assert_no_alloc;

    /// Plays 20 s of an input that tells the time at which it was captured. Returns the dropouts,
    /// and over the second half the longest delay in buffers and the largest jump in frames.
    fn simulate(rates: [u32; 2], drift: f64, sizes: [usize; 2], stall: f64) -> (u32, f64, f64) {
        let (mut inlet, mut outlet) = bridge(rates[0], rates[1], sizes[0] as u32).unwrap();
        let (input_rate, output_rate) = (f64::from(rates[0]) * (1.0 + drift), f64::from(rates[1]));
        let mut random = fastrand::Rng::with_seed(1);
        let mut size = move || random.usize(sizes[0]..=sizes[1]);
        let turn = |time: f64| [(time * 20.0).cos() as f32, (time * 20.0).sin() as f32];
        let (mut captured, mut played, mut next_size) = (0, 0, size());
        let (mut dropouts, mut longest, mut jump, mut last_delay) = (0, 0.0_f64, 0.0_f64, 0.0);
        while (played as f64) < 20.0 * output_rate {
            let (now, frames) = (played as f64 / output_rate, size());
            assert_no_alloc(|| {
                while (captured + next_size) as f64 / input_rate <= now {
                    let block =
                        (captured..captured + next_size).map(|n| turn(n as f64 / input_rate));
                    captured += next_size;
                    inlet.push(block, captured as f64 / input_rate);
                    next_size = size();
                }
                if (2.0..2.0 + stall).contains(&now) {
                    return;
                }
                dropouts += u32::from(outlet.begin(frames, now));
                for frame in played..played + frames {
                    let [x, y] = outlet.pull().map(f64::from);
                    let angle = frame as f64 / output_rate * 20.0 - y.atan2(x);
                    let delay = angle.rem_euclid(std::f64::consts::TAU) / 20.0 * output_rate;
                    if now > 10.0 {
                        (longest, jump) =
                            (longest.max(delay), jump.max((delay - last_delay).abs()));
                    }
                    last_delay = delay;
                }
            });
            played += frames;
        }
        (dropouts, longest / sizes[1] as f64 * (input_rate / output_rate).min(1.0), jump)
    }

    #[test]
    fn clocks_rates_and_sizes_may_differ_within_three_buffers_of_delay() {
        for (rates, drift, sizes) in [
            ([16_000, 16_000], 3e-4, [256, 256]),
            ([16_000, 16_000], -3e-4, [128, 128]),
            ([11_025, 12_000], 1e-4, [1, 512]),
            ([32_000, 8000], -1e-4, [100, 300]),
        ] {
            let (dropouts, buffers, jump) = simulate(rates, drift, sizes, 0.0);
            assert!(
                dropouts == 0 && buffers < 3.0 && jump < 0.05,
                "{rates:?} {dropouts} {buffers} {jump}"
            );
        }
    }

    #[test]
    fn a_buffer_that_comes_as_bursts_of_smaller_callbacks_loses_nothing() {
        let (mut inlet, mut outlet) = bridge(8000, 8000, 512).unwrap();
        let (mut random, mut delivered, mut heard) = (fastrand::Rng::with_seed(1), 0, 0);
        for callback in 1..400 {
            let now = f64::from(callback * 341) / 8000.0;
            // Now and then the input is a whole callback late.
            while delivered < callback - u32::from(random.u8(..10) == 0) {
                inlet.push([[0.5; 2]; 341].into_iter(), now);
                delivered += 1;
            }
            assert!(!outlet.begin(341, now));
            heard += (0..341).filter(|_| outlet.pull()[0] > 0.25).count() as u32;
        }
        assert!(delivered * 341 - heard < 3 * 512);
    }

    #[test]
    fn a_stall_is_counted_and_leaves_no_delay_behind() {
        let (dropouts, buffers, _) = simulate([8000, 8000], 0.0, [256, 256], 0.5);
        assert!(dropouts == 1 && buffers < 3.0, "{dropouts} {buffers}");
    }
}
