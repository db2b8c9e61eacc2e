//! The whole signal path: `voice -> output gain -> guard -> bypass`.

mod auto_gain;
mod dc_filter;
mod voice;

use crate::Error;
use crate::guard::Limiter;
use crate::oversampling::cascade::Cascade;
use crate::oversampling::design::Filters;
use crate::oversampling::route;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::{Path, vectorized};
use crate::realtime::{Block, CHUNK, copy_sane, cross_fade, frames_in};
use crate::settings::{Phase, Settings, gain};
use alloc::{boxed::Box, vec};
use auto_gain::AutoGain;
use voice::{Context, Switches, Voice};

const GLIDE_MS: f64 = 20.0;
const FADE_MS: f64 = 10.0;
/// A voice that starts from silence is not heard until its filters are full.
const WARM_UP_FRAMES: usize = 256;
const MOST_CHANNELS: usize = 32;

/// The clipper. Only [`new`](Self::new) allocates, and no method locks, waits or panics.
///
/// ```
/// use rampdrive_dsp::{Curve, Engine, Settings};
///
/// let mut settings = Settings::default();
/// settings.curve = Curve::Hard;
/// settings.ceiling_db = -6.0;
/// let mut engine = Engine::new(48_000.0, 2, &settings)?;
///
/// let (mut left, mut right) = ([1.0; 512], [-1.0; 512]);
/// engine.process(&mut [&mut left, &mut right]);
/// assert!(left.iter().all(|&sample| sample < 0.502));
/// assert!(left[engine.latency() + 100] > 0.4);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
pub struct Engine {
    context: Context,
    settings: Settings,
    inputs: Box<[DelayLine]>,
    voice: Box<Voice>,
    /// The voice before the last switch, heard while `fading_share` is above zero.
    fading: Box<Voice>,
    fading_output: Block,
    limiter: Limiter,
    fading_share: Ramp,
    output_gain: Ramp,
    ceiling: Ramp,
    bypass: Ramp,
    /// Dips to zero around a change of phase, since the latency jumps.
    audible: Ramp,
    /// The latency in the phase that is playing.
    delay: usize,
    tail: usize,
}

impl Engine {
    /// Designs the filters and allocates for the largest setting.
    ///
    /// # Errors
    /// [`Error::SampleRate`] or [`Error::Channels`].
    pub fn new(sample_rate: f64, channels: usize, settings: &Settings) -> Result<Self, Error> {
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(Error::Channels(channels));
        }
        let filters = Filters::new(sample_rate)?;
        let limiter = Limiter::new(sample_rate, channels);
        let input = DelayLine::new(Cascade::reach(&filters) + limiter.latency(Phase::Linear));
        let context = Context { path: Path::detect(), filters, auto_gain: AutoGain::new() };
        let (glide, fade) = (frames_in(GLIDE_MS, sample_rate), frames_in(FADE_MS, sample_rate));
        let mut engine = Self {
            settings: settings.within_range(),
            inputs: vec![input; channels].into(),
            voice: Box::new(Voice::new(&context, sample_rate, channels, glide)),
            fading: Box::new(Voice::new(&context, sample_rate, channels, glide)),
            fading_output: [0.0; CHUNK],
            limiter,
            fading_share: Ramp::new(Slope::Linear, fade),
            output_gain: Ramp::new(Slope::Exponential, glide),
            ceiling: Ramp::new(Slope::Exponential, glide),
            bypass: Ramp::new(Slope::Linear, fade),
            audible: Ramp::new(Slope::Linear, fade),
            delay: 0,
            tail: frames_in(dc_filter::TAIL_MS, sample_rate) + 2 * WARM_UP_FRAMES,
            context,
        };
        engine.reset();
        Ok(engine)
    }

    /// Moves to `settings` from the next sample on, without a click. Numbers glide for 20 ms and
    /// switches cross-fade. Calling this with the same settings costs next to nothing.
    pub fn set(&mut self, settings: &Settings) {
        let settings = settings.within_range();
        if settings == self.settings {
            return;
        }
        self.settings = settings;
        self.voice.aim(&self.context, &settings);
        if !self.fading_share.has_reached(0.0) {
            self.fading.aim(&self.context, &settings);
        }
        self.output_gain.aim(gain(settings.output_db));
        self.ceiling.aim(gain(settings.ceiling_db));
        self.bypass.aim(f32::from(settings.bypass));
        self.audible.aim(f32::from(settings.phase == self.voice.phase()));
    }

    /// Makes the engine equal to a new one with the settings last given.
    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(DelayLine::clear);
        self.restart();
        self.output_gain.jump(gain(self.settings.output_db));
        self.ceiling.jump(gain(self.settings.ceiling_db));
        self.bypass.jump(f32::from(self.settings.bypass));
        self.audible.jump(1.0);
    }

    /// Processes one slice per channel in place. How the input is split changes nothing.
    ///
    /// NaN, infinities and values beyond +120 dBFS count as zero. Missing channels count as
    /// silent. Extra channels, and samples past the shortest channel's end, are left alone.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let _flush = FlushDenormals::new();
        let length = channels.iter().take(self.inputs.len()).map(|channel| channel.len()).min();
        let (mut start, length) = (0, length.unwrap_or(0));
        while start < length {
            let frames = self.begin_chunk(length - start);
            vectorized!(self.context.path, _simd => self.process_chunk(channels, start, frames));
            start += frames;
        }
    }

    /// The delay in frames. It depends on the sample rate and the phase, and on nothing else.
    pub fn latency(&self) -> usize {
        let phase = self.settings.phase;
        route::latency(&self.context.filters, phase) + self.limiter.latency(phase)
    }

    /// How many frames the output can go on after the input falls silent, at any setting.
    pub fn tail(&self) -> usize {
        self.tail
    }

    /// The lowest gain that the guard has applied since the last call: 1 if it did nothing.
    pub fn take_guard_gain(&mut self) -> f32 {
        self.limiter.take_least_gain()
    }

    fn restart(&mut self) {
        self.voice.start(&self.context, &self.settings, self.settings.phase);
        self.limiter.restart(self.settings.phase);
        self.fading_share.jump(0.0);
        self.delay = self.latency();
    }

    /// Starts any switch that is due, and returns the length of the next chunk. Chunks end where
    /// a ramp does, so that the shortcuts for resting values begin on the same sample always.
    fn begin_chunk(&mut self, available: usize) -> usize {
        if self.audible.has_reached(0.0) {
            self.restart();
            self.audible.start(1.0, WARM_UP_FRAMES + self.delay);
        }
        let switch_due = Switches::of(&self.settings) != self.voice.switches();
        if switch_due && self.fading_share.has_reached(0.0) {
            core::mem::swap(&mut self.voice, &mut self.fading);
            self.voice.start(&self.context, &self.settings, self.fading.phase());
            self.voice.inherit(&self.fading);
            self.fading_share.jump(1.0);
            self.fading_share.start(0.0, WARM_UP_FRAMES);
        }

        let is_fading = !self.fading_share.has_reached(0.0);
        let Self { fading_share, output_gain, ceiling, bypass, audible, .. } = self;
        let own = [fading_share, output_gain, ceiling, bypass, audible];
        let fading = if is_fading { self.fading.ramps() } else { &[] };
        let ramps = own.iter().map(|ramp| &**ramp).chain(self.voice.ramps()).chain(fading);
        let frames = ramps.map(Ramp::frames_to_next_turn).fold(available.min(CHUNK), usize::min);

        own.into_iter().for_each(|ramp| ramp.advance(frames));
        self.voice.advance(frames);
        if is_fading {
            self.fading.advance(frames);
        }
        frames
    }

    #[inline(always)]
    fn process_chunk(&mut self, channels: &mut [&mut [f32]], start: usize, frames: usize) {
        for (index, input) in self.inputs.iter_mut().enumerate() {
            match channels.get(index) {
                Some(channel) => copy_sane(&channel[start..][..frames], input.chunk_mut()),
                None => input.chunk_mut().fill(0.0),
            }
            let mixed = self.limiter.input(index);
            self.voice.process(&self.context, index, input, mixed, frames);
            if !self.fading_share.stays_at(0.0) {
                self.fading.process(&self.context, index, input, &mut self.fading_output, frames);
                cross_fade(&mut mixed[..frames], &self.fading_output, self.fading_share.values());
            }
            self.output_gain.scale(&mut mixed[..frames]);
        }

        self.limiter.listen(self.context.path, self.settings.guard, self.ceiling.values(), frames);

        for (index, input) in self.inputs.iter_mut().enumerate() {
            let output = match channels.get_mut(index) {
                Some(channel) => &mut channel[start..][..frames],
                None => &mut self.fading_output[..frames],
            };
            self.limiter.output(index, output);
            if self.bypass.stays_at(1.0) {
                output.copy_from_slice(&input.delayed(self.delay)[..frames]);
            } else if !self.bypass.stays_at(0.0) {
                cross_fade(output, input.delayed(self.delay), self.bypass.values());
            }
            self.audible.scale(output);
            input.advance(frames);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Arithmetic, Curve, Front, Guard};

    #[test]
    fn every_vector_path_matches_the_portable_one() {
        let paths = [
            Path::detect(),
            #[cfg(target_arch = "x86_64")]
            Path::Sse2(fearless_simd::Level::baseline().as_sse2().unwrap()),
        ];
        let input: Vec<f32> = (0..3000).map(|n| (n as f32 * n as f32 * 4e-4).sin()).collect();
        let render = |path, settings: &Settings| {
            let mut engine = Engine::new(48_000.0, 1, settings).unwrap();
            engine.context.path = path;
            let mut samples = input.clone();
            engine.process(&mut [&mut samples]);
            samples
        };

        use Curve::*;
        for (index, curve) in
            [Hard, Hard, Cubic, Tanh, Algebraic, Tube, Fold].into_iter().enumerate()
        {
            for (arithmetic, phase, front, factor) in [
                (Arithmetic::Float, Phase::Linear, Front::X16, 5),
                (Arithmetic::Fixed, Phase::Linear, Front::X2, 11),
                (Arithmetic::Float, Phase::Minimum, Front::X8, 9),
            ] {
                let settings = Settings {
                    curve,
                    arithmetic,
                    phase,
                    front,
                    factor,
                    knee_percent: index as f32 * 10.0,
                    guard: Guard::True,
                    mix_percent: 90.0,
                    ..Settings::default()
                };
                let portable = render(Path::Portable(fearless_simd::Fallback::new()), &settings);
                for &path in &paths {
                    let errors = render(path, &settings).into_iter().zip(&portable);
                    let power = errors.map(|(a, b)| (a - b).powi(2)).sum::<f32>() / 3000.0;
                    assert!(10.0 * power.log10() < -120.0, "{path:?} {settings:?}: {power}");
                }
            }
        }
    }
}
