//! Finds a cheap correction within the bounds, by the alternating direction method of multipliers.
//!
//! The cost is simple in frequency, and the bounds are simple in time. So each round filters the
//! correction towards what is cheap and then clips it to the bounds. What the clip changed is owed
//! to the next round, which is what makes the two agree in the end.

use super::bounds::Bounds;
use super::fft::{Complex32, Fft};
use super::hearing::Hearing;
use super::held_note::HeldNote;
use crate::context::Context;
use crate::realtime::{larger, smaller};
use alloc::{boxed::Box, vec};

/// More rounds than this gain about 1 % by the judges.
const ROUNDS: usize = 10;
/// Each round overshoots by this factor, so that fewer are needed.
const RELAXATION: f32 = 1.7;

pub struct Solver {
    fft: Fft,
    hearing: Hearing,
    spectrum: Box<[Complex32]>,
    /// This correction is cheap.
    filtered: Box<[f32]>,
    /// This one is within the bounds.
    bounded: Box<[f32]>,
    /// The clips have taken this off so far.
    debt: Box<[f32]>,
    /// This correction turns a held note down.
    steady: Box<[f32]>,
    /// The bins are this many Hz apart.
    bin_hz: f32,
}

impl Solver {
    /// For windows that are filled up to `size` samples, a power of two.
    pub fn new(context: &Context, size: usize) -> Self {
        let [filtered, bounded, debt, steady] = [(); 4].map(|()| vec![0.0; size].into());
        let bin_hz = (context.sample_rate / size as f64) as f32;
        Self {
            fft: Fft::new(size),
            hearing: Hearing::new(size, bin_hz),
            spectrum: vec![Complex32::ZERO; size / 2 + 1].into(),
            filtered,
            bounded,
            debt,
            steady,
            bin_hz,
        }
    }

    /// The correction, windowed and scaled as the bounds are.
    #[inline(always)]
    pub fn solve(&mut self, bounds: &Bounds) -> &[f32] {
        self.filtered.copy_from_slice(&bounds.samples);
        self.fft.forward(&mut self.filtered, &mut self.spectrum);
        self.hearing.listen(&self.spectrum);

        let held_note = HeldNote::find(&self.hearing.power, self.bin_hz);
        let purity = held_note.as_ref().map_or(0.0, |note| note.purity);
        if let Some(note) = held_note {
            note.isolate(&mut self.spectrum, bounds.steady_cut / self.steady.len() as f32);
            self.fft.inverse(&mut self.spectrum, &mut self.steady);
        }
        if purity < 1.0 {
            self.iterate(bounds);
        }

        // Clipping to the ceiling here would alias, so that is left to the oversampled curve.
        // Slices of one known length spare the loops their index checks, so that they vectorise.
        let size = self.filtered.len();
        let (least, most) = (&bounds.least[..size], &bounds.most[..size]);
        let (leash, steady) = (&bounds.leash[..size], &self.steady[..size]);
        for (n, correction) in self.filtered.iter_mut().enumerate() {
            let blend = (1.0 - purity) * *correction + purity * steady[n];
            *correction = clip(blend, smaller(-leash[n], most[n]), larger(leash[n], least[n]));
        }
        &self.filtered
    }

    /// Leaves its answer in `filtered`.
    #[inline(always)]
    fn iterate(&mut self, bounds: &Bounds) {
        let size = self.filtered.len();
        let Self { fft, hearing, spectrum, .. } = self;
        let (least, most, kept) =
            (&bounds.least[..size], &bounds.most[..size], &bounds.kept[..size]);
        let (filtered, bounded) = (&mut self.filtered[..size], &mut self.bounded[..size]);
        let debt = &mut self.debt[..size];

        // The first guess is a plain clip.
        for n in 0..size {
            (bounded[n], debt[n]) = (clip(0.0, least[n], most[n]), 0.0);
        }
        for _ in 0..ROUNDS {
            for n in 0..size {
                filtered[n] = bounded[n] - debt[n];
            }
            fft.forward(filtered, spectrum);
            hearing.filter(spectrum);
            fft.inverse(spectrum, filtered);
            for n in 0..size {
                let tried = RELAXATION * filtered[n] + (1.0 - RELAXATION) * bounded[n] + debt[n];
                bounded[n] = clip(tried * kept[n], least[n], most[n]);
                debt[n] = tried - bounded[n];
            }
        }
    }
}

#[inline(always)]
fn clip(value: f32, low: f32, high: f32) -> f32 {
    smaller(larger(value, low), high)
}
