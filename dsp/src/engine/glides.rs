//! The settings of a voice that glide, frame by frame.

use super::context::Context;
use crate::oversampling::fused::Controls;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::{Block, CHUNK};
use crate::settings::{Settings, gain};

pub struct Glides {
    /// Into the curve, whose ceiling is 1, and out of it.
    pub gain: Ramp,
    pub level: Ramp,
    pub knee: Ramp,
    pub bias: Ramp,
    pub mix: Ramp,
    pub delta: Ramp,
    pub detail: Ramp,
    /// The gain of what the curve leaves alone, at the targets: without their roundings.
    through: f32,
    /// The same when the ramps were last at rest, and with Delta.
    pub resting_through: f32,
    /// Whether the dry signal has to pass through the oversampler too.
    pub mixes_inside: bool,
    /// The oversampler's `level` and `straight`, when the input has a part in its output.
    blended_level: Block,
    straight: Block,
    is_moving: bool,
}

impl Glides {
    pub fn new(duration: usize) -> Self {
        let (scale, share) =
            (|| Ramp::new(Slope::Exponential, duration), || Ramp::new(Slope::Linear, duration));
        Self {
            gain: scale(),
            level: scale(),
            knee: share(),
            bias: share(),
            mix: share(),
            delta: share(),
            detail: share(),
            through: 0.0,
            resting_through: 0.0,
            mixes_inside: false,
            blended_level: [0.0; CHUNK],
            straight: [0.0; CHUNK],
            is_moving: true,
        }
    }

    /// Goes to `settings` at once.
    pub fn jump(&mut self, context: &Context, settings: &Settings) {
        let (scales, shares) = self.targets(context, settings);
        scales.into_iter().chain(shares).for_each(|(ramp, target)| ramp.jump(target));
        self.is_moving = true;
        self.rest();
    }

    /// Sets out for `settings`.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        let (scales, shares) = self.targets(context, settings);
        // The gains partly cancel, so they must travel together.
        if scales.iter().any(|(ramp, target)| ramp.target() != *target) {
            scales.into_iter().for_each(|(ramp, target)| ramp.start(target, 0));
        }
        shares.into_iter().for_each(|(ramp, target)| ramp.aim(target));
        self.is_moving = true;
    }

    /// Whether anything changes within the current chunk.
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// A chunk must not be longer than this.
    pub fn frames_to_next_turn(&mut self) -> usize {
        match self.is_moving {
            true => {
                self.ramps().map(|ramp| ramp.frames_to_next_turn()).fold(usize::MAX, usize::min)
            }
            false => usize::MAX,
        }
    }

    /// Begins a chunk of `frames`.
    pub fn advance(&mut self, frames: usize) {
        if !self.is_moving {
            return;
        }
        self.ramps().for_each(|ramp| ramp.advance(frames));
        if self.ramps().all(|ramp| ramp.is_settled()) {
            self.is_moving = false;
            self.rest();
        }
        if self.blends() {
            let [gain, level, mix, delta] =
                [&self.gain, &self.level, &self.mix, &self.delta].map(Ramp::values);
            for frame in 0..CHUNK {
                let mix = if self.mixes_inside { mix[frame] } else { 1.0 };
                let (level, delta) = (level[frame] * mix, delta[frame]);
                self.blended_level[frame] = level;
                self.straight[frame] = (1.0 - mix) * (1.0 - delta) - delta * gain[frame] * level;
            }
        }
    }

    pub fn controls(&self) -> Controls<'_> {
        let (level, straight) = match self.blends() {
            true => (&self.blended_level, Some(&self.straight)),
            false => (self.level.values(), None),
        };
        let [gain, knee, bias] = [&self.gain, &self.knee, &self.bias].map(Ramp::values);
        Controls { gain, knee, bias, level, straight }
    }

    fn blends(&self) -> bool {
        !self.delta.stays_at(0.0) || self.mixes_inside && !self.mix.stays_at(1.0)
    }

    fn rest(&mut self) {
        self.resting_through = self.through * (1.0 - self.delta.target());
    }

    /// Each ramp with its value in `settings`: first the gains, then the shares.
    fn targets(
        &mut self,
        context: &Context,
        settings: &Settings,
    ) -> (Targets<'_, 2>, Targets<'_, 5>) {
        let makeup = context.auto_gain.makeup(context.path, settings);
        let is_linked = settings.link && !settings.auto_gain;
        self.through = if is_linked { 1.0 } else { gain(settings.drive_db) * makeup };
        let scales = [
            (&mut self.gain, settings.curve_gain()),
            (&mut self.level, gain(settings.ceiling_db) * makeup),
        ];
        let shares = [
            (&mut self.knee, settings.knee_percent / 100.0),
            (&mut self.bias, settings.bias_percent / 100.0),
            (&mut self.mix, settings.mix_percent / 100.0),
            (&mut self.delta, f32::from(settings.delta)),
            (&mut self.detail, settings.detail_percent / 100.0),
        ];
        (scales, shares)
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        let Self { gain, level, knee, bias, mix, delta, detail, .. } = self;
        [gain, level, knee, bias, mix, delta, detail].into_iter()
    }
}

type Targets<'a, const N: usize> = [(&'a mut Ramp, f32); N];
