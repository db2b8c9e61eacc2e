//! The whole signal path: `crossover -> voice -> output gain -> guard -> bypass`.

mod layout;
mod silence;

use crate::crossover::Crossover;
use crate::error::Error;
use crate::guard::PeakGuard;
use crate::realtime::delay_line::DelayLine;
use crate::realtime::denormals::FlushDenormals;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::vectorized;
use crate::realtime::{CHUNK, copy_sane, cross_fade, frames_in};
use crate::settings::{Phase, Settings, gain};
use crate::voice::{self, Clipped, Context, Sources, Voice};
use alloc::{boxed::Box, vec};
use layout::Layout;
use silence::Silence;

const FADE_MS: f64 = 10.0;
/// A voice that starts from silence is not heard until its filters are full.
const WARM_UP_FRAMES: usize = 256;
/// The latency with bands. The crossover gets what is left of it, but never less than its least.
const LONGEST_LATENCY_MS: f64 = 35.0;
const LEAST_CROSSOVER_MS: f64 = 16.0;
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
    /// The same as they act in the layout that is playing.
    acting: Settings,
    inputs: Box<[DelayLine]>,
    crossover: Crossover,
    voice: Box<Voice>,
    /// The voice before the last switch, heard while `fading_share` is above zero.
    fading: Box<Voice>,
    guard: PeakGuard,
    silence: Silence,
    fading_share: Ramp,
    output_gain: Ramp,
    ceiling: Ramp,
    bypass: Ramp,
    /// Dips to zero around a change of layout, since the latency jumps.
    audible: Ramp,
    /// The latency of the layout that is playing.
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
        let context = Context::new(sample_rate)?;
        let guard = PeakGuard::new(sample_rate, channels);
        let (glide, fade) = (context.glide_frames, frames_in(FADE_MS, sample_rate));
        let own = context.latency(Phase::Linear) + guard.latency(Phase::Linear);
        let left = frames_in(LONGEST_LATENCY_MS, sample_rate).saturating_sub(own);
        let budget = left.max(frames_in(LEAST_CROSSOVER_MS, sample_rate));
        let crossover = Crossover::new(sample_rate, channels, budget, Voice::reach(&context));
        let longest = own + crossover.latency(Phase::Linear, 2);
        let tail = frames_in(voice::TAIL_MS, sample_rate) + 2 * longest;
        let mut engine = Self {
            settings: settings.within_range(),
            acting: Settings::default(),
            crossover,
            inputs: vec![DelayLine::new(longest); channels].into(),
            voice: Box::new(Voice::new(&context, channels)),
            fading: Box::new(Voice::new(&context, channels)),
            guard,
            silence: Silence::new(tail),
            fading_share: Ramp::new(Slope::Linear, fade),
            output_gain: Ramp::new(Slope::Exponential, glide),
            ceiling: Ramp::new(Slope::Exponential, glide),
            bypass: Ramp::new(Slope::Linear, fade),
            audible: Ramp::new(Slope::Linear, fade),
            delay: 0,
            tail,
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
        let layout = Layout::of(&self.acting);
        self.audible.aim(f32::from(Layout::of(&settings) == layout));
        self.acting = layout.applied_to(&settings, self.inputs.len());
        self.crossover.aim(&self.acting);
        self.voice.aim(&self.context, &self.acting);
        if !self.fading_share.has_reached(0.0) {
            self.fading.aim(&self.context, &self.acting);
        }
        self.output_gain.aim(gain(settings.output_db));
        self.ceiling.aim(gain(settings.ceiling_db));
        self.bypass.aim(f32::from(settings.bypass));
    }

    /// Makes the engine equal to a new one with the settings last given.
    pub fn reset(&mut self) {
        self.inputs.iter_mut().for_each(DelayLine::clear);
        self.silence = Silence::new(self.tail);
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
        let count = channels.len().min(self.inputs.len());
        let channels = &mut channels[..count];
        let (mut start, length) =
            (0, channels.iter().map(|channel| channel.len()).min().unwrap_or(0));
        while start < length {
            let available = self.silence.limit(channels, start, CHUNK.min(length - start));
            let frames = self.begin_chunk(available);
            if !self.silence.is_asleep() {
                self.silence.listen(channels, start, frames);
                vectorized!(self.context.path, _simd => self.process_chunk(channels, start, frames));
            }
            start += frames;
        }
    }

    /// The delay in frames. It depends on the sample rate, the phase and whether there is more
    /// than one band, and on nothing else.
    pub fn latency(&self) -> usize {
        let Layout { phase, bands } = Layout::of(&self.settings);
        self.crossover.latency(phase, bands)
            + self.context.latency(phase)
            + self.guard.latency(phase)
    }

    /// How many frames the output can go on after the input falls silent, at any setting.
    pub fn tail(&self) -> usize {
        self.tail
    }

    /// The lowest gain that the guard has applied since the last call: 1 if it did nothing.
    pub fn take_guard_gain(&mut self) -> f32 {
        self.guard.take_least_gain()
    }

    /// The most that was taken off a sample peak since the last call.
    pub fn take_clipped(&mut self) -> Clipped {
        self.voice.take_clipped(&self.context)
    }

    fn restart(&mut self) {
        self.acting = Layout::of(&self.settings).applied_to(&self.settings, self.inputs.len());
        self.crossover.start(&self.acting);
        self.voice.start(&self.context, &self.acting);
        self.guard.restart(self.acting.phase);
        self.fading_share.jump(0.0);
        self.delay = self.latency();
    }

    /// Starts any switch that is due, and returns the length of the next chunk. Chunks end where
    /// a ramp does, so that the shortcuts for resting values begin on the same sample always.
    fn begin_chunk(&mut self, available: usize) -> usize {
        let warm_up = WARM_UP_FRAMES + 2 * self.context.padding;
        if self.audible.has_reached(0.0) {
            self.restart();
            self.audible.start(1.0, warm_up + self.delay);
        }
        if !self.voice.can_glide_to(&self.acting) && self.fading_share.has_reached(0.0) {
            core::mem::swap(&mut self.voice, &mut self.fading);
            self.voice.start(&self.context, &self.acting);
            self.voice.inherit(&self.fading);
            self.fading_share.jump(1.0);
            self.fading_share.start(0.0, warm_up);
        }

        let voices = if self.fading_share.has_reached(0.0) { 1 } else { 2 };
        let voices = &mut [&mut self.voice, &mut self.fading][..voices];
        let Self { fading_share, output_gain, ceiling, bypass, audible, .. } = self;
        let own = [fading_share, output_gain, ceiling, bypass, audible];
        let turns = own.iter().map(|ramp| ramp.frames_to_next_turn());
        let turns = turns.chain(voices.iter_mut().map(|voice| voice.frames_to_next_turn()));
        let frames = turns.fold(available.min(self.crossover.frames_to_next_turn()), usize::min);

        own.into_iter().for_each(|ramp| ramp.advance(frames));
        voices.iter_mut().for_each(|voice| voice.glide(frames));
        self.crossover.glide(frames);
        frames
    }

    #[inline(always)]
    fn process_chunk(&mut self, channels: &mut [&mut [f32]], start: usize, frames: usize) {
        for (index, input) in self.inputs.iter_mut().enumerate() {
            match channels.get(index) {
                Some(channel) => copy_sane(&channel[start..][..frames], input.chunk_mut()),
                None => input.chunk_mut().fill(0.0),
            }
        }

        self.crossover.process(self.context.path, &self.inputs, frames);
        let latency = self.crossover.latency(self.acting.phase, self.acting.bands);
        let sources = Sources { inputs: &self.inputs, crossover: &self.crossover, latency };
        let is_fading = !self.fading_share.stays_at(0.0);
        self.voice.process(&self.context, sources, frames);
        if is_fading {
            self.fading.process(&self.context, sources, frames);
        }
        for index in 0..self.inputs.len() {
            let mixed = &mut self.guard.input(index)[..frames];
            mixed.copy_from_slice(&self.voice.output(index)[..frames]);
            if is_fading {
                cross_fade(mixed, self.fading.output(index), self.fading_share.values());
            }
            self.output_gain.scale(mixed);
        }

        self.guard.listen(self.context.path, self.settings.guard, self.ceiling.values(), frames);

        for (index, (input, channel)) in self.inputs.iter().zip(channels).enumerate() {
            let output = &mut channel[start..][..frames];
            self.guard.output(index, output);
            if self.bypass.stays_at(1.0) {
                output.copy_from_slice(&input.delayed(self.delay)[..frames]);
            } else if !self.bypass.stays_at(0.0) {
                cross_fade(output, input.delayed(self.delay), self.bypass.values());
            }
            self.audible.scale(output);
        }
        self.guard.advance(frames);
        self.crossover.advance(frames);
        self.inputs.iter_mut().for_each(|input| input.advance(frames));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::realtime::simd::Path;
    use crate::settings::{Arithmetic, Curve, Front, Guard};

    #[test]
    fn every_vector_path_matches_the_portable_one() {
        let paths = [
            Path::detect(),
            #[cfg(target_arch = "x86_64")]
            fearless_simd::Level::new().as_avx2().map_or(Path::detect(), Path::Avx2),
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
                (Arithmetic::Float, Phase::Linear, Front::X8, 33),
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
                    detail_percent: 50.0,
                    bands: if index % 3 == 1 { 3 } else { 1 },
                    tilt_db: if index == 4 { 6.0 } else { 0.0 },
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
