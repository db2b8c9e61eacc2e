//! Removes the DC that bias and asymmetric curves make.

use core::f64::consts::TAU;

/// Low enough to take only 0.1 dB at 20 Hz.
const CUTOFF_HZ: f64 = 3.0;
/// -160 dBFS. A smaller offset is dropped, so that silence comes out as zeros.
const NEGLIGIBLE: f64 = 1e-8;
/// The time that a full-scale offset takes to become negligible.
pub const TAIL_MS: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct DcFilter {
    rate: f64,
    offset: f64,
}

impl DcFilter {
    pub fn new(sample_rate: f64) -> Self {
        Self { rate: -libm::expm1(-TAU * CUTOFF_HZ / sample_rate), offset: 0.0 }
    }

    pub fn clear(&mut self) {
        self.offset = 0.0;
    }

    /// When not `tracking`, the last offset fades away, and after that this does nothing.
    #[inline(always)]
    pub fn process(&mut self, samples: &mut [f32], tracking: bool) {
        if tracking || self.offset != 0.0 {
            self.filter(samples, if tracking { self.rate } else { 0.0 });
        }
    }

    fn filter(&mut self, samples: &mut [f32], intake: f64) {
        let mut offset = self.offset;
        for sample in samples {
            let input = f64::from(*sample);
            let next = offset * (1.0 - self.rate) + input * intake;
            // The mean of both offsets keeps the gain in the passband at 1.
            *sample = (input - 0.5 * (offset + next)) as f32;
            offset = next;
            if input * intake == 0.0 && offset.abs() < NEGLIGIBLE {
                core::hint::cold_path();
                offset = 0.0;
            }
        }
        self.offset = offset;
    }
}
