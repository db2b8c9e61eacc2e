//! Fourth-order Linkwitz-Riley crossovers, from state-variable filters that can be swept.
//!
//! A split's two sides add up to an allpass. The bands below it go through the same allpass, so
//! that all stay in phase.

use crate::realtime::delay_line::DelayLine;
use crate::realtime::ramp::Ramp;
use crate::settings::{MOST_BANDS, MOST_SPLITS};
use core::f32::consts::SQRT_2;

/// One channel's filters.
#[derive(Clone, Copy, Default)]
pub struct Minimum([Split; MOST_SPLITS]);

#[derive(Clone, Copy, Default)]
struct Split {
    first: Butterworth,
    second: Butterworth,
    for_lower_bands: [Butterworth; MOST_SPLITS - 1],
}

impl Minimum {
    pub fn process(
        &mut self,
        splits: &[Ramp],
        input: &DelayLine,
        bands: &mut [DelayLine],
        frames: usize,
    ) {
        for (frame, &sample) in input.delayed(0)[..frames].iter().enumerate() {
            let mut parts = [sample; MOST_BANDS];
            for (index, (split, frequency)) in self.0.iter_mut().zip(splits).enumerate() {
                let g = frequency.values()[frame];
                let tuning = (g, 1.0 / (1.0 + g * (g + SQRT_2)));
                for (part, filter) in parts[..index].iter_mut().zip(&mut split.for_lower_bands) {
                    *part = filter.step(*part, tuning).all;
                }
                let once = split.first.step(parts[index], tuning);
                parts[index] = split.second.step(once.low, tuning).low;
                parts[index + 1] = once.all - parts[index];
            }
            bands.iter_mut().zip(parts).for_each(|(band, part)| band.chunk_mut()[frame] = part);
        }
    }
}

/// Second order, with trapezoidal integrators.
#[derive(Clone, Copy, Default)]
struct Butterworth {
    band: f32,
    low: f32,
}

struct Passes {
    low: f32,
    all: f32,
}

impl Butterworth {
    #[inline(always)]
    fn step(&mut self, input: f32, (g, scale): (f32, f32)) -> Passes {
        let band = scale * (self.band + g * (input - self.low));
        let low = self.low + g * band;
        *self = Self { band: 2.0 * band - self.band, low: 2.0 * low - self.low };
        Passes { low, all: input - 2.0 * SQRT_2 * band }
    }
}
