//! Removes the DC that bias and asymmetric curves make. Symmetric settings get no high-pass.

use super::{ANY_LEVEL, Stage};
use crate::context::Context;
use crate::controls::{Controls, Layout, Switches};
use crate::realtime::ramp::Ramp;
use alloc::{boxed::Box, vec};
use core::f64::consts::TAU;

/// Low enough to take only 0.1 dB at 20 Hz.
const CUTOFF_HZ: f64 = 3.0;
/// -160 dBFS. A smaller offset is dropped, so that silence comes out as zeros.
const NEGLIGIBLE: f64 = 1e-8;
/// The time that a full-scale offset takes to become negligible.
const DECAY_MS: f64 = 1000.0;

pub struct DcBlocker {
    /// An offset loses this share of itself in each frame.
    leak: f64,
    /// It gains this share of each sample. At zero the last offset fades away.
    intake: f64,
    /// This is each channel's DC, as far as it is known.
    offsets: Box<[f64]>,
}

impl DcBlocker {
    /// Takes over what `other` knows about the DC, which is slow to learn.
    pub fn inherit(&mut self, other: &Self) {
        if self.intake > 0.0 {
            self.offsets.copy_from_slice(&other.offsets);
        }
    }

    #[inline(always)]
    pub fn process(&mut self, channel: usize, samples: &mut [f32]) {
        if self.intake > 0.0 || self.offsets[channel] != 0.0 {
            self.filter(channel, samples);
        }
    }

    fn filter(&mut self, channel: usize, samples: &mut [f32]) {
        let (kept, intake, mut offset) = (1.0 - self.leak, self.intake, self.offsets[channel]);
        for sample in samples {
            let input = f64::from(*sample);
            let next = offset * kept + input * intake;
            // The mean of both offsets keeps the gain in the passband at 1.
            *sample = (input - 0.5 * (offset + next)) as f32;
            offset = next;
            if input * intake == 0.0 && offset.abs() < NEGLIGIBLE {
                core::hint::cold_path();
                offset = 0.0;
            }
        }
        self.offsets[channel] = offset;
    }
}

impl Stage for DcBlocker {
    fn new(context: &Context, channels: usize) -> Self {
        let leak = -libm::expm1(-TAU * CUTOFF_HZ / context.sample_rate);
        Self { leak, intake: 0.0, offsets: vec![0.0; channels].into() }
    }

    fn latency(_: &Context, _: Layout) -> usize {
        0
    }

    fn history(context: &Context, _: Switches) -> usize {
        context.frames_in(DECAY_MS)
    }

    fn linear_range(&self) -> Option<f32> {
        ANY_LEVEL.filter(|_| self.intake == 0.0)
    }

    fn reset(&mut self, _: &Context, controls: &Controls) {
        self.offsets.fill(0.0);
        self.set(controls);
    }

    fn set(&mut self, controls: &Controls) {
        self.intake = self.leak * f64::from(controls.dc_share);
    }

    fn ramps(&mut self) -> impl Iterator<Item = &mut Ramp> {
        core::iter::empty()
    }
}
