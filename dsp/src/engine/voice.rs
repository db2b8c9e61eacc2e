//! The path from input to mix, for one choice of the settings that cannot glide.

use super::auto_gain::AutoGain;
use super::dc_filter::DcFilter;
use crate::curve::with_shape;
use crate::oversampling::cascade::{Cascade, Plan};
use crate::oversampling::design::Filters;
use crate::oversampling::fused::{Controls, Fixed, Float, Pass};
use crate::oversampling::route::{self, Route};
use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::simd::{Path, vectorized};
use crate::realtime::{Block, CHUNK};
use crate::settings::{Arithmetic, Curve, Front, Phase, Settings, gain};
use alloc::{boxed::Box, vec};

/// What voices share, fixed for the life of an engine.
pub struct Context {
    pub path: Path,
    pub filters: Filters,
    pub auto_gain: AutoGain,
}

/// The settings whose change takes a cross-fade to another voice.
#[derive(Clone, Copy, PartialEq)]
pub struct Switches {
    curve: Curve,
    front: Front,
    factor: u32,
    fixed_bits: Option<u32>,
}

impl Switches {
    pub fn of(settings: &Settings) -> Self {
        let Settings { curve, front, factor, arithmetic, bits, .. } = *settings;
        Self { curve, front, factor, fixed_bits: (arithmetic == Arithmetic::Fixed).then_some(bits) }
    }
}

pub struct Voice {
    switches: Switches,
    route: Route,
    latency: usize,
    cascades: Box<[Cascade]>,
    dc_filters: Box<[DcFilter]>,
    ramps: [Ramp; 6],
    /// The fused loop's `level` and `straight`, when the input has a part in its output.
    blend: [Block; 2],
}

const GAIN: usize = 0;
const LEVEL: usize = 1;
const KNEE: usize = 2;
const BIAS: usize = 3;
const MIX: usize = 4;
const DELTA: usize = 5;

impl Voice {
    /// A voice that must be given a [`start`](Self::start).
    pub fn new(context: &Context, sample_rate: f64, channels: usize, glide: usize) -> Self {
        let slope = |ramp: usize| if ramp <= LEVEL { Slope::Exponential } else { Slope::Linear };
        Self {
            switches: Switches::of(&Settings::default()),
            route: Route::new(&context.filters, Front::X1, 1, Phase::Linear),
            latency: 0,
            cascades: vec![Cascade::new(&context.filters); channels].into(),
            dc_filters: vec![DcFilter::new(sample_rate); channels].into(),
            ramps: core::array::from_fn(|ramp| Ramp::new(slope(ramp), glide)),
            blend: [[0.0; CHUNK]; 2],
        }
    }

    /// Begins from silence, at `settings` but in `phase`.
    pub fn start(&mut self, context: &Context, settings: &Settings, phase: Phase) {
        self.switches = Switches::of(settings);
        self.route = Route::new(&context.filters, settings.front, settings.factor, phase);
        self.latency = route::latency(&context.filters, phase);
        self.cascades.iter_mut().for_each(Cascade::clear);
        self.dc_filters.iter_mut().for_each(DcFilter::clear);
        let targets = self.targets(context, settings);
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, target)| ramp.jump(target));
    }

    /// Takes over what `other` knows about the DC, which is slow to learn.
    pub fn inherit(&mut self, other: &Self) {
        if self.makes_dc() {
            self.dc_filters.copy_from_slice(&other.dc_filters);
        }
    }

    /// Glides to the continuous part of `settings`.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        let targets = self.targets(context, settings);
        // Gain and level partly cancel, so they must travel together.
        if [GAIN, LEVEL].iter().any(|&ramp| self.ramps[ramp].target() != targets[ramp]) {
            self.ramps[GAIN].start(targets[GAIN], 0);
            self.ramps[LEVEL].start(targets[LEVEL], 0);
        }
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, target)| ramp.aim(target));
    }

    pub fn switches(&self) -> Switches {
        self.switches
    }

    pub fn phase(&self) -> Phase {
        self.route.phase
    }

    pub fn ramps(&self) -> &[Ramp] {
        &self.ramps
    }

    /// Begins a chunk of `frames`.
    pub fn advance(&mut self, frames: usize) {
        self.ramps.iter_mut().for_each(|ramp| ramp.advance(frames));
        if !self.blends() {
            return;
        }
        let mixes_inside = self.mixes_inside();
        let [gain, level, _, _, mix, delta] = self.ramps.each_ref().map(Ramp::values);
        for frame in 0..frames.min(CHUNK) {
            let mix = if mixes_inside { mix[frame] } else { 1.0 };
            let level = level[frame] * mix;
            self.blend[0][frame] = level;
            self.blend[1][frame] =
                dry_share(mix, delta[frame]) - delta[frame] * gain[frame] * level;
        }
    }

    /// Writes the chunk of one channel into a whole `Block`.
    pub fn process(
        &mut self,
        context: &Context,
        channel: usize,
        input: &DelayLine,
        output: &mut [f32],
        frames: usize,
    ) {
        let [gain, level, knee, bias, mix, delta] = self.ramps.each_ref().map(Ramp::values);
        let (level, straight) =
            if self.blends() { (&self.blend[0], Some(&self.blend[1])) } else { (level, None) };
        let controls = Controls { gain, knee, bias, level, straight };
        let plan =
            Plan { path: context.path, filters: &context.filters, route: &self.route, frames };
        let (has_knee, makes_dc) = (!self.ramps[KNEE].stays_at(0.0), self.makes_dc());
        self.cascades[channel].process(plan, input, output, |pass| {
            fuse(context.path, self.switches, has_knee, pass, controls);
        });

        let output = &mut output[..frames];
        self.dc_filters[channel].process(output, makes_dc);
        if self.mixes_inside() || self.ramps[MIX].stays_at(1.0) {
            return;
        }
        let dry = &input.delayed(self.latency)[..frames];
        if self.ramps[MIX].stays_at(0.0) && self.ramps[DELTA].stays_at(0.0) {
            return output.copy_from_slice(dry);
        }
        for (((wet, dry), &mix), &delta) in output.iter_mut().zip(dry).zip(mix).zip(delta) {
            *wet = *wet * mix + dry * dry_share(mix, delta);
        }
    }

    /// This voice keeps its own curve while it fades out, and so its own auto gain.
    fn targets(&self, context: &Context, settings: &Settings) -> [f32; 6] {
        let own = Settings { curve: self.switches.curve, ..*settings };
        [
            own.curve_gain(),
            gain(own.ceiling_db) * context.auto_gain.makeup(context.path, &own),
            own.knee_percent / 100.0,
            own.bias_percent / 100.0,
            own.mix_percent / 100.0,
            f32::from(own.delta),
        ]
    }

    fn makes_dc(&self) -> bool {
        !self.switches.curve.is_symmetric() || self.ramps[BIAS].target() != 0.0
    }

    /// Allpass filters shift the phase, so the dry signal has to pass through them too.
    fn mixes_inside(&self) -> bool {
        self.route.phase == Phase::Minimum && self.route.front > 1
    }

    fn blends(&self) -> bool {
        !self.ramps[DELTA].stays_at(0.0) || self.mixes_inside() && !self.ramps[MIX].stays_at(1.0)
    }
}

fn dry_share(mix: f32, delta: f32) -> f32 {
    (1.0 - mix) * (1.0 - delta)
}

/// Picks the fused loop that was compiled for this curve and arithmetic.
fn fuse(path: Path, switches: Switches, has_knee: bool, pass: Pass, controls: Controls) {
    let factor = pass.factor;
    with_shape!(switches.curve, has_knee, shape => match switches.fixed_bits {
        None => vectorized!(path, simd => pass.run(simd, Float::new(factor), &shape, controls)),
        Some(bits) => {
            vectorized!(path, simd => pass.run(simd, Fixed::new(factor, bits), &shape, controls))
        }
    });
}
