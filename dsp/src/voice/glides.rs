//! The settings of a voice that glide, frame by frame.

use super::context::Context;
use crate::oversampling::fused::Controls;
use crate::realtime::ramp::{Ramp, Slope};
use crate::realtime::{Block, CHUNK, warped};
use crate::settings::{Front, MOST_BANDS, Phase, Settings, Stereo, gain};

pub struct Glides {
    /// Into the curve, whose ceiling is 1, and out of it.
    pub gain: Ramp,
    level: Ramp,
    /// What the side gets on top of those.
    side_gain: Ramp,
    pub side_level: Ramp,
    pub knee: Ramp,
    pub bias: Ramp,
    pub mix: Ramp,
    pub delta: Ramp,
    pub detail: Ramp,
    /// The tilt's gain for treble, and its pivot as a [`warped`] frequency at the top rate.
    pub treble: Ramp,
    pub pivot: Ramp,
    pub bands: [BandGlides; MOST_BANDS],
    /// The gain of what the curve leaves alone, at the targets: without their roundings.
    through: f32,
    /// The same when the ramps were last at rest.
    pub resting_through: f32,
    /// Allpass filters shift the phase, so then the dry signal has to pass through them too.
    pub mixes_inside: bool,
    /// The oversampler's `level` and `straight`, when the input has a part in its output.
    blended_level: Block,
    straight: ByMember,
    band_count: usize,
    members: usize,
    is_moving: bool,
}

pub struct BandGlides {
    /// The gain into this band's curve that is taken back after it.
    pub push: Ramp,
    pub mix: Ramp,
    /// All the gains into the curve together.
    pub gain: ByMember,
    /// Detail, as far as the curve is heard.
    pub detail: Block,
}

/// For a channel or the mid, then for the side.
type ByMember = [Block; 2];

impl Glides {
    /// At `settings` from the first frame.
    pub fn new(context: &Context, settings: &Settings) -> Self {
        let scale = || Ramp::new(Slope::Exponential, context.glide_frames);
        let share = || Ramp::new(Slope::Linear, context.glide_frames);
        let blank = [0.0; CHUNK];
        let has_filters = settings.front != Front::X1 || settings.bands > 1;
        let mut glides = Self {
            gain: scale(),
            level: scale(),
            side_gain: scale(),
            side_level: scale(),
            knee: share(),
            bias: share(),
            mix: share(),
            delta: share(),
            detail: share(),
            treble: scale(),
            pivot: scale(),
            bands: [(); MOST_BANDS].map(|()| BandGlides {
                push: scale(),
                mix: share(),
                gain: [blank; 2],
                detail: blank,
            }),
            through: 0.0,
            resting_through: 0.0,
            mixes_inside: settings.phase == Phase::Minimum && has_filters,
            blended_level: blank,
            straight: [blank; 2],
            band_count: settings.bands as usize,
            members: if settings.stereo == Stereo::MidSide { 2 } else { 1 },
            is_moving: true,
        };
        glides.set_out(context, settings, Ramp::jump, Ramp::jump);
        glides.resting_through = glides.through;
        glides
    }

    /// Sets out for `settings`.
    pub fn aim(&mut self, context: &Context, settings: &Settings) {
        self.set_out(context, settings, |ramp, target| ramp.start(target, 0), Ramp::aim);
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
            (self.is_moving, self.resting_through) = (false, self.through);
        }
        let frames = if self.is_moving { frames.min(CHUNK) } else { CHUNK };
        self.work_out_bands(frames);
        if self.blends() {
            self.work_out_blend(frames);
        }
    }

    pub fn has_knee(&self) -> bool {
        !self.knee.stays_at(0.0)
    }

    pub fn controls(&self, member: usize) -> Controls<'_> {
        let (level, straight) = match self.blends() {
            true => (&self.blended_level, Some(&self.straight[member])),
            false => (self.level.values(), None),
        };
        let [gain, knee, bias] = [&self.gain, &self.knee, &self.bias].map(Ramp::values);
        Controls { gain, knee, bias, level, straight }
    }

    fn blends(&self) -> bool {
        !self.delta.stays_at(0.0) || self.mixes_inside && !self.mix.stays_at(1.0)
    }

    fn work_out_bands(&mut self, frames: usize) {
        for band in &mut self.bands[..self.band_count] {
            let [gain, side_gain] = &mut band.gain;
            multiply(self.gain.values(), band.push.values(), &mut gain[..frames]);
            if self.members == 2 {
                multiply(gain, self.side_gain.values(), &mut side_gain[..frames]);
            }
            multiply(self.detail.values(), band.mix.values(), &mut band.detail[..frames]);
        }
    }

    fn work_out_blend(&mut self, frames: usize) {
        let [gain, level, side_gain, side_level, mix, delta] =
            [&self.gain, &self.level, &self.side_gain, &self.side_level, &self.mix, &self.delta]
                .map(Ramp::values);
        for frame in 0..frames.min(CHUNK) {
            let mix = if self.mixes_inside { mix[frame] } else { 1.0 };
            let (level, delta) = (level[frame] * mix, delta[frame]);
            let (dry, driven) = ((1.0 - mix) * (1.0 - delta), delta * gain[frame] * level);
            self.blended_level[frame] = level;
            self.straight[0][frame] = dry - driven;
            self.straight[1][frame] = dry - driven * side_gain[frame] * side_level[frame];
        }
    }

    /// Gives each ramp its target. The gains that partly cancel travel `together` if one moves.
    fn set_out(
        &mut self,
        context: &Context,
        settings: &Settings,
        together: fn(&mut Ramp, f32),
        alone: fn(&mut Ramp, f32),
    ) {
        let makeup = context.auto_gain.makeup(context.path, settings);
        let side = Settings { drive_db: settings.drive_db + settings.side_drive_db, ..*settings };
        let side_makeup =
            if side == *settings { makeup } else { context.auto_gain.makeup(context.path, &side) };
        let gains = [
            (&mut self.gain, settings.curve_gain()),
            (&mut self.level, gain(settings.ceiling_db) * makeup),
            (&mut self.side_gain, gain(settings.side_drive_db)),
            (&mut self.side_level, side_makeup / makeup),
        ];
        if gains.iter().any(|(ramp, target)| ramp.target() != *target) {
            gains.into_iter().for_each(|(ramp, target)| together(ramp, target));
        }

        alone(&mut self.knee, settings.knee_percent / 100.0);
        alone(&mut self.bias, settings.bias_percent / 100.0);
        alone(&mut self.mix, settings.mix_percent / 100.0);
        alone(&mut self.delta, f32::from(settings.delta));
        alone(&mut self.detail, settings.detail_percent / 100.0);
        alone(&mut self.treble, gain(settings.tilt_db / 2.0));
        // Without tilt the pivot stays, since any glide would put the oversampler to work.
        if settings.tilt_db != 0.0 || self.pivot.target() == 0.0 {
            let steps = settings.front.times() * settings.factor;
            alone(&mut self.pivot, warped(settings.pivot_hz, context.sample_rate, steps));
        }
        for (index, band) in self.bands[..self.band_count].iter_mut().enumerate() {
            alone(
                &mut band.push,
                gain(settings.band_drive_db[index] - settings.band_ceiling_db[index]),
            );
            alone(&mut band.mix, settings.band_mix_percent[index] / 100.0);
        }

        let through = if settings.is_linked() { 1.0 } else { gain(settings.drive_db) * makeup };
        (self.through, self.is_moving) = (through * (1.0 - self.delta.target()), true);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        let Self {
            gain,
            level,
            side_gain,
            side_level,
            knee,
            bias,
            mix,
            delta,
            detail,
            treble,
            pivot,
            ..
        } = self;
        let bands = self.bands[..self.band_count]
            .iter_mut()
            .flat_map(|band| [&mut band.push, &mut band.mix]);
        [gain, level, side_gain, side_level, knee, bias, mix, delta, detail, treble, pivot]
            .into_iter()
            .chain(bands)
    }
}

fn multiply(a: &Block, b: &Block, product: &mut [f32]) {
    product.iter_mut().zip(a).zip(b).for_each(|((product, a), b)| *product = a * b);
}
